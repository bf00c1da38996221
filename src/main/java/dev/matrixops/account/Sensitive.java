package dev.matrixops.account;

import java.security.SecureRandom;
import java.util.HexFormat;

/** A password, token or key. It cannot be printed by accident. */
public record Sensitive(String reveal) {
  private static final SecureRandom RANDOM = new SecureRandom();

  /** 192 random bits as 48 hexadecimal digits, which need no quoting anywhere. */
  public static Sensitive random() {
    byte[] bits = new byte[24];
    RANDOM.nextBytes(bits);
    return new Sensitive(HexFormat.of().formatHex(bits));
  }

  @Override
  public String toString() {
    return "<hidden>";
  }
}
