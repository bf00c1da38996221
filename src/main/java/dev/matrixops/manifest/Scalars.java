package dev.matrixops.manifest;

import java.math.BigInteger;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Gives an unquoted YAML scalar the type that kubectl gives it. That is neither YAML 1.1 nor 1.2,
 * so no library's resolver fits: {@code y} is true, {@code 1e3} and {@code 0o17} are numbers, and
 * {@code 1:30} and dates are text.
 */
final class Scalars {
  private static final Set<String> NULL = Set.of("", "~", "null", "Null", "NULL");
  private static final Set<String> TRUE =
      Set.of("y", "Y", "yes", "Yes", "YES", "on", "On", "ON", "true", "True", "TRUE");
  private static final Set<String> FALSE =
      Set.of("n", "N", "no", "No", "NO", "off", "Off", "OFF", "false", "False", "FALSE");
  private static final Pattern NOT_FINITE =
      Pattern.compile("[-+]?\\.(inf|Inf|INF)|\\.(nan|NaN|NAN)");
  private static final Pattern INTEGER =
      Pattern.compile(
          "(?<sign>[-+]?)(0[xX]0*(?<hex>\\p{XDigit}{1,16})|0[bB](?<binary>[01]{1,64})"
              + "|0[oO]?(?<octal>[0-7]{1,22})|(?<decimal>[1-9][0-9]{0,18}))");
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(\\.[0-9]++|[0-9]++(\\.[0-9]*+)?)([eE][-+]?[0-9]++)?");

  private Scalars() {}

  static Node resolve(int line, String text) {
    if (NULL.contains(text)) {
      return new Node.Null(line);
    }
    if (TRUE.contains(text) || FALSE.contains(text)) {
      return new Node.Scalar(line, TRUE.contains(text), text);
    }
    return new Node.Scalar(line, number(text).orElse(text), text);
  }

  /** On its way through JSON, 10.0 becomes 10. */
  private static Object narrow(double number) {
    boolean whole = number == Math.rint(number) && Math.abs(number) < 0x1p63;
    return whole ? (Object) (long) number : (Object) number;
  }

  private static Optional<Object> number(String text) {
    if ("+-.0123456789".indexOf(text.charAt(0)) < 0) {
      return Optional.empty();
    }
    if (NOT_FINITE.matcher(text).matches()) {
      return Optional.of(Double.NaN);
    }
    String digits = text.replace("_", "");
    Matcher integer = INTEGER.matcher(digits);
    if (integer.matches()) {
      BigInteger value = magnitude(integer);
      BigInteger signed = integer.group("sign").equals("-") ? value.negate() : value;
      return Optional.of(
          signed.bitLength() < Long.SIZE ? (Object) signed.longValue() : signed.doubleValue());
    }
    return Optional.of(digits)
        .filter(FLOAT.asMatchPredicate())
        .map(Double::valueOf)
        .filter(Double::isFinite)
        .map(Scalars::narrow);
  }

  private static BigInteger magnitude(Matcher integer) {
    if (integer.group("hex") != null) {
      return new BigInteger(integer.group("hex"), 16);
    }
    if (integer.group("binary") != null) {
      return new BigInteger(integer.group("binary"), 2);
    }
    return integer.group("octal") != null
        ? new BigInteger(integer.group("octal"), 8)
        : new BigInteger(integer.group("decimal"));
  }
}
