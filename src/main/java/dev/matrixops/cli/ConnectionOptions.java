package dev.matrixops.cli;

import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Name;
import dev.matrixops.authority.SynapseBackend;
import dev.matrixops.authority.mas.MasBackend;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasClient;
import dev.matrixops.cluster.Clients;
import dev.matrixops.inventory.ClusterReader;
import dev.matrixops.manifest.TextFile;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Endpoint;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.client.Config;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The two ways in which a read-only command reaches Synapse: by URL, or through a cluster. */
final class ConnectionOptions {
  private static final String TOKEN_VARIABLE = "SYNAPSE_ADMIN_TOKEN";
  private static final int CONCURRENCY = 4;

  @Option(
      names = "--url",
      paramLabel = "URL",
      description =
          "Synapse's address. With --homeserver it replaces spec.url, for a port-forward.")
  private @Nullable String url;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description =
          "A file with an admin's access token. Default: the operator's token with --homeserver,"
              + " else the variable "
              + TOKEN_VARIABLE
              + ".")
  private @Nullable Path tokenFile;

  @Option(
      names = "--ca-file",
      paramLabel = "FILE",
      description = "PEM certificates to trust for Synapse, in place of the system's.")
  private @Nullable Path caFile;

  @Option(
      names = "--homeserver",
      paramLabel = "NAMESPACE/NAME",
      converter = NameConverter.class,
      description = "Take the address, token and rules from this MatrixHomeserver in the cluster.")
  private @Nullable Name homeserver;

  @Option(
      names = "--kubeconfig",
      paramLabel = "FILE",
      description = "The kubeconfig for --homeserver. Default: as for kubectl.")
  private @Nullable Path kubeconfig;

  @Option(names = "--context", paramLabel = "NAME", description = "The kubeconfig's context.")
  private @Nullable String context;

  @Mixin private MasOptions mas = new MasOptions();

  Optional<Name> homeserver() {
    return Optional.ofNullable(homeserver);
  }

  /**
   * No client can write: each refuses to send anything but a GET, or a request for its own token.
   */
  Servers open() {
    Optional<ClusterReader> cluster = homeserver().map(this::cluster);
    String address =
        Optional.ofNullable(url)
            .or(() -> cluster.map(reader -> reader.homeserver().spec().url()))
            .orElseThrow(
                () ->
                    new CommandException(
                        "Say where Synapse is: --url URL, or --homeserver NAMESPACE/NAME."));
    int concurrency =
        cluster
            .map(reader -> HomeserverRules.of(reader.homeserver()).maxConcurrentRequests())
            .orElse(CONCURRENCY);
    Optional<String> ca =
        Optional.ofNullable(caFile)
            .map(file -> TextFile.read(file).text())
            .or(() -> cluster.flatMap(ClusterReader::ca));
    Optional<MasClient.Settings> settings = mas.settings(cluster, ca, concurrency);
    Synapse synapse =
        Synapse.at(valid(() -> new Endpoint(address, ca, concurrency)))
            .as(token(cluster))
            .fencedBy(ConnectionOptions::refuseWrite);
    Server server = handshake(synapse);
    if (settings.isEmpty()) {
      return new Servers(new SynapseBackend(synapse), server, concurrency, cluster);
    }
    MasBackend backend = underMas(synapse, server, settings.get());
    return new Servers(backend, backend.server(), concurrency, cluster);
  }

  private MasBackend underMas(Synapse synapse, Server server, MasClient.Settings settings) {
    Clock clock = Clock.systemUTC();
    Mas mas =
        new Mas(
            valid(() -> new MasClient(settings, clock)),
            exchange -> {},
            ConnectionOptions::refuseWrite);
    try {
      return MasBackend.open(synapse, server, mas, mas.serverName(), clock);
    } catch (SynapseException | RefusedException e) {
      boolean forward =
          homeserver != null
              && e instanceof SynapseException failed
              && failed.failure() instanceof SynapseFailure.Unreachable;
      throw new CommandException(
          String.valueOf(e.getMessage())
                  .replace("auth.mas.url", "--mas-url")
                  .replace("auth.mas.tokenUrl", "--mas-token-url")
                  .replace("spec.caSecretRef", "--ca-file")
              + (forward
                  ? " From outside the cluster, forward a port and add --mas-url, and"
                      + " --mas-token-url if the MatrixHomeserver has a tokenUrl."
                  : ""));
    }
  }

  private Server handshake(Synapse synapse) {
    try {
      return synapse.handshake();
    } catch (SynapseException e) {
      boolean forward = url == null && e.failure() instanceof SynapseFailure.Unreachable;
      throw new CommandException(
          synapse.url()
              + ": "
              + e.failure().message().replace("spec.caSecretRef", "--ca-file")
              + (forward ? " From outside the cluster, forward a port and add --url." : ""));
    }
  }

  private static <T> T valid(Supplier<T> client) {
    try {
      return client.get();
    } catch (IllegalArgumentException e) {
      throw new CommandException(String.valueOf(e.getMessage()));
    }
  }

  /** The variable is not used with a cluster, whose resource says where a token would be sent. */
  private Sensitive token(Optional<ClusterReader> cluster) {
    if (tokenFile != null && !Files.exists(tokenFile)) {
      // The name is not repeated: it may be the token itself.
      throw new CommandException(
          "--token-file names no file. Put the token in one, and name that.");
    }
    return Optional.ofNullable(tokenFile)
        .map(file -> new Sensitive(TextFile.read(file).text()))
        .or(() -> cluster.map(ClusterReader::token))
        .or(() -> Optional.ofNullable(System.getenv(TOKEN_VARIABLE)).map(Sensitive::new))
        .orElseThrow(
            () ->
                new CommandException(
                    "No admin token is given. Use --token-file FILE, or set "
                        + TOKEN_VARIABLE
                        + "."));
  }

  private ClusterReader cluster(Name name) {
    if (kubeconfig != null) {
      if (!Files.isRegularFile(kubeconfig)) {
        throw new CommandException("The kubeconfig " + kubeconfig + " does not exist.");
      }
      System.setProperty(Config.KUBERNETES_KUBECONFIG_FILE, kubeconfig.toString());
    }
    Config config = Clients.discover(Optional.ofNullable(context));
    return new ClusterReader(Clients.create(config, ConnectionOptions::refuseWrite), name);
  }

  private static void refuseWrite() {
    throw new IllegalStateException("This command only reads.");
  }

  /** Reads NAMESPACE/NAME. */
  static final class NameConverter implements ITypeConverter<Name> {
    @Override
    public Name convert(String text) {
      if (!text.matches("[-a-z0-9]+/[a-z0-9][-.a-z0-9]*")) {
        throw new TypeConversionException("write it as NAMESPACE/NAME, such as matrix/default");
      }
      int slash = text.indexOf('/');
      return new Name(text.substring(0, slash), text.substring(slash + 1));
    }
  }

  /** Reads the name of a namespace. */
  static final class NamespaceConverter implements ITypeConverter<String> {
    @Override
    public String convert(String text) {
      if (!text.matches("[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?")) {
        throw new TypeConversionException("a namespace has lower-case letters, digits and '-'");
      }
      return text;
    }
  }
}
