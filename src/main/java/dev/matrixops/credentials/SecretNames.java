package dev.matrixops.credentials;

import dev.matrixops.api.Name;
import okio.ByteString;

/** The names of the Secrets that no spec names. */
public final class SecretNames {
  private static final int LONGEST = 253;
  private static final int DIGEST = 12;

  private SecretNames() {}

  /** Holds the live tokens of a MatrixUser. */
  public static Name ledger(Name user) {
    return derive(user, "-token-ledger");
  }

  /** Holds the credentials of the admin that the operator registered for a MatrixHomeserver. */
  public static Name operatorAdmin(Name homeserver) {
    return derive(homeserver, "-operator-admin");
  }

  static Name fingerprintKey(Name homeserver) {
    return derive(homeserver, "-fingerprint-key");
  }

  private static Name derive(Name owner, String suffix) {
    String stem = owner.name();
    if (stem.length() + suffix.length() > LONGEST) {
      stem =
          stem.substring(0, LONGEST - suffix.length() - DIGEST)
              + ByteString.encodeUtf8(stem).sha256().hex().substring(0, DIGEST);
    }
    return new Name(owner.namespace(), stem + suffix);
  }
}
