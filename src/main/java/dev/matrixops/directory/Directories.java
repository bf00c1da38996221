package dev.matrixops.directory;

import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixDirectorySpec;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import java.time.Duration;
import java.util.Optional;

/** Reads the directory that a spec names. */
public final class Directories {
  /** Ends the paging of a server that never says that it is done. */
  static final int MOST_ENTRIES = 200_000;

  private Directories() {}

  /**
   * Throws a {@link RefusedException} that says what to do, unless the read was complete.
   *
   * @param credential the bind password or the client's secret
   * @param caPem certificates to trust in place of the system's
   */
  public static Snapshot read(
      MatrixDirectorySpec spec, Optional<Sensitive> credential, Optional<String> caPem) {
    Snapshot snapshot;
    try {
      if (spec.ldap() != null) {
        snapshot = LdapReader.read(spec.ldap(), credential, caPem);
      } else if (spec.keycloak() != null) {
        snapshot =
            new KeycloakReader(new KeycloakClient(spec.keycloak(), credential.orElseThrow(), caPem))
                .read();
      } else {
        throw Refusal.unknownValue("spec").raise();
      }
    } catch (IllegalArgumentException e) {
      throw new Refusal(Reason.INVALID_SPEC, String.valueOf(e.getMessage())).raise();
    }
    if (snapshot.entries().isEmpty()) {
      throw incomplete(
          "The directory lists nobody.",
          spec.ldap() != null
              ? "Check spec.ldap.users, and that the bind account may read the people."
              : "Check the realm, and that the client's service account has the role view-users.");
    }
    if (snapshot.entries().stream().allMatch(entry -> entry.id().isEmpty())) {
      throw incomplete(
          "No entry has an ID.",
          "Let the bind account read it, or name it in spec.ldap.attributes.id, such as ipaUniqueID"
              + " or nsUniqueId.");
    }
    return snapshot;
  }

  static RefusedException incomplete(String finding, String remedy) {
    return new Refusal(Reason.READ_INCOMPLETE, finding + " Nothing was changed. " + remedy).raise();
  }

  static RefusedException unreachable(String message) {
    return new Refusal(Reason.UNREACHABLE, message, Optional.of(Duration.ZERO)).raise();
  }

  static void checkCount(int entries) {
    if (entries > MOST_ENTRIES) {
      throw incomplete(
          "The directory lists more than " + MOST_ENTRIES + " entries.", "Narrow what is read.");
    }
  }
}
