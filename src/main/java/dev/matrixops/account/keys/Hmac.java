package dev.matrixops.account.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's HMAC-SHA-256, and the two rounds of it that RFC 5869 makes a key derivation of. */
final class Hmac {
  static final int LENGTH = 32;

  private static final String ALGORITHM = "HmacSHA256";

  private Hmac() {}

  static byte[] of(byte[] key, byte[]... parts) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(key, ALGORITHM));
      Arrays.stream(parts).forEach(mac::update);
      return mac.doFinal();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This Java runtime has no HMAC-SHA-256", e);
    }
  }

  /** The first two blocks of HKDF with a salt of zeros. Java has HKDF itself only from 25 on. */
  static List<byte[]> derive(byte[] secret, String info) {
    byte[] extracted = of(new byte[LENGTH], secret);
    byte[] first = of(extracted, info.getBytes(UTF_8), new byte[] {1});
    return List.of(first, of(extracted, first, info.getBytes(UTF_8), new byte[] {2}));
  }
}
