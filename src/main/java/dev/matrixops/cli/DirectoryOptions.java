package dev.matrixops.cli;

import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.cluster.ClusterException;
import dev.matrixops.directory.Directories;
import dev.matrixops.directory.Snapshot;
import dev.matrixops.inventory.ClusterReader;
import dev.matrixops.manifest.TextFile;
import dev.matrixops.plan.Refusal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the plan command signs in to the directories among its files. */
final class DirectoryOptions {
  private static final String SECRET_FILE = "--directory-secret-file";
  private static final String CA_FILE = "--directory-ca-file";

  @Option(
      names = SECRET_FILE,
      paramLabel = "FILE",
      description =
          "The bind password or client secret of a MatrixDirectory. Default: its Secret, if the"
              + " cluster sends that to the same server already.")
  private @Nullable Path secretFile;

  @Option(
      names = CA_FILE,
      paramLabel = "FILE",
      description = "PEM certificates to trust for a MatrixDirectory. Default: its caSecretRef.")
  private @Nullable Path caFile;

  /**
   * Throws a refusal unless the directory can be read. {@code stored} is its version in the
   * cluster.
   */
  Snapshot read(
      MatrixDirectorySpec spec,
      Optional<MatrixDirectorySpec> stored,
      Optional<ClusterReader> cluster) {
    if (secretFile != null && !Files.exists(secretFile)) {
      // The name is not repeated: it may be the secret itself.
      throw new CommandException(
          SECRET_FILE + " names no file. Put the secret in one, and name that.");
    }
    // A pull request must not be able to have a Secret sent to a server of its own choice.
    boolean known =
        stored.map(DirectoryOptions::destination).equals(Optional.of(destination(spec)));
    return Directories.read(
        spec,
        spec.credential()
            .map(
                ref ->
                    new Sensitive(
                        value(secretFile, ref, known ? cluster : Optional.empty(), SECRET_FILE)
                            .replaceAll("[\\r\\n]+$", ""))),
        caFile == null && spec.caSecretRef() == null
            ? Optional.empty()
            : Optional.of(value(caFile, spec.caSecretRef(), cluster, CA_FILE)));
  }

  private static List<Object> destination(MatrixDirectorySpec spec) {
    return List.of(
        Optional.ofNullable(spec.ldap())
            .map(ldap -> ldap.url() + " " + Boolean.TRUE.equals(ldap.startTls())),
        Optional.ofNullable(spec.keycloak())
            .map(keycloak -> keycloak.url() + " " + keycloak.realm()),
        Optional.ofNullable(spec.caSecretRef()),
        spec.credential());
  }

  private static String value(
      @Nullable Path file,
      @Nullable SecretKeyRef ref,
      Optional<ClusterReader> cluster,
      String option) {
    if (file != null) {
      return TextFile.read(file).text();
    }
    if (ref == null || cluster.isEmpty()) {
      throw new Refusal(
              Reason.SECRET_NOT_FOUND,
              "The plan takes a Secret only from a cluster that uses it for this server already."
                  + " Add "
                  + option
                  + " FILE.")
          .raise();
    }
    try {
      return cluster.get().secret(ref, option);
    } catch (ClusterException e) {
      throw new Refusal(Reason.SECRET_NOT_FOUND, String.valueOf(e.getMessage())).raise();
    }
  }
}
