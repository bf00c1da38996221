package dev.matrixops.cli;

import dev.matrixops.account.PlainText;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.authority.mas.client.MasClient;
import dev.matrixops.inventory.ClusterReader;
import dev.matrixops.manifest.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a read-only command reaches Matrix Authentication Service, where that has the say. */
final class MasOptions {
  private static final String SECRET_VARIABLE = "MAS_CLIENT_SECRET";

  @Option(
      names = "--mas-url",
      paramLabel = "URL",
      description =
          "The address of MAS's admin API. With --homeserver it replaces auth.mas.url, for a"
              + " port-forward.")
  private @Nullable String url;

  @Option(
      names = "--mas-token-url",
      paramLabel = "URL",
      description = "MAS's token endpoint. Default: /oauth2/token under its address.")
  private @Nullable String tokenUrl;

  @Option(
      names = "--mas-client-id",
      paramLabel = "ID",
      description = "A client of MAS that may use the admin API.")
  private @Nullable String clientId;

  @Option(
      names = "--mas-client-secret-file",
      paramLabel = "FILE",
      description =
          "A file with that client's secret. Default: the operator's with --homeserver, else the"
              + " variable "
              + SECRET_VARIABLE
              + ".")
  private @Nullable Path secretFile;

  /** Empty when neither the options nor the MatrixHomeserver name a MAS. */
  Optional<MasClient.Settings> settings(
      Optional<ClusterReader> cluster, Optional<String> ca, int concurrency) {
    Optional<MatrixHomeserverSpec.Mas> declared =
        cluster.map(reader -> reader.homeserver().spec().auth().mas());
    if (declared.isEmpty()
        && Stream.of(url, tokenUrl, clientId, secretFile).allMatch(Objects::isNull)) {
      return Optional.empty();
    }
    return Optional.of(
        new MasClient.Settings(
            required(url, declared.map(MatrixHomeserverSpec.Mas::url), "--mas-url"),
            Optional.ofNullable(tokenUrl)
                .or(() -> declared.map(MatrixHomeserverSpec.Mas::tokenUrl)),
            required(clientId, declared.map(MatrixHomeserverSpec.Mas::clientId), "--mas-client-id"),
            secret(cluster),
            ca,
            concurrency));
  }

  private Sensitive secret(Optional<ClusterReader> cluster) {
    if (secretFile != null && !Files.exists(secretFile)) {
      // The name is not repeated: it may be the secret itself.
      throw new CommandException(
          "--mas-client-secret-file names no file. Put the secret in one, and name that.");
    }
    return Optional.ofNullable(secretFile)
        .map(file -> new Sensitive(TextFile.read(file).text()))
        .or(() -> cluster.flatMap(ClusterReader::masClientSecret))
        .or(() -> Optional.ofNullable(System.getenv(SECRET_VARIABLE)).map(Sensitive::new))
        .map(secret -> new Sensitive(PlainText.strip(secret.reveal().replace("\uFEFF", ""))))
        .orElseThrow(
            () ->
                new CommandException(
                    "No client secret for MAS is given. Use --mas-client-secret-file FILE, or set "
                        + SECRET_VARIABLE
                        + "."));
  }

  private static String required(@Nullable String given, Optional<String> declared, String option) {
    return Optional.ofNullable(given)
        .or(() -> declared)
        .orElseThrow(() -> new CommandException("To reach MAS, " + option + " is needed too."));
  }
}
