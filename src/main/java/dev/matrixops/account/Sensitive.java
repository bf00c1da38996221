package dev.matrixops.account;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** A password, token or key. It cannot be printed by accident. */
public record Sensitive(String reveal) {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Pattern TOKEN = Pattern.compile("[\\x21-\\x7e]{1,8192}");

  /** 192 random bits as 48 hexadecimal digits, which need no quoting anywhere. */
  public static Sensitive random() {
    byte[] bits = new byte[24];
    RANDOM.nextBytes(bits);
    return new Sensitive(HexFormat.of().formatHex(bits));
  }

  /** Whether this text can be sent as a bearer token. */
  public static boolean isToken(String text) {
    return TOKEN.matcher(text).matches();
  }

  @Override
  public String toString() {
    return "<hidden>";
  }
}
