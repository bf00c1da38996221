package dev.matrixops.account.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import at.favre.lib.hkdf.HKDF;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's HMAC-SHA-256, and the derivation of keys from it. */
final class Hmac {
  static final int LENGTH = 32;

  private static final String ALGORITHM = "HmacSHA256";

  private Hmac() {}

  static byte[] of(byte[] key, byte[] message) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(key, ALGORITHM));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This Java runtime has no HMAC-SHA-256", e);
    }
  }

  /** Two keys by HKDF, with a salt of zeros. */
  static List<byte[]> derive(byte[] secret, String info) {
    byte[] both =
        HKDF.fromHmacSha256()
            .extractAndExpand(new byte[LENGTH], secret, info.getBytes(UTF_8), 2 * LENGTH);
    return List.of(Arrays.copyOf(both, LENGTH), Arrays.copyOfRange(both, LENGTH, both.length));
  }
}
