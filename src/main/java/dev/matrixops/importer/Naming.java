package dev.matrixops.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** How a list names an account, and the localpart that follows from such a name. */
enum Naming {
  /** Always {@code @localpart:server}. */
  FULL_ID,
  /** A full ID or a localpart; anything else is read as an address or a login. */
  LOCALPART,
  /** An address, of which the part before the {@code @} counts. */
  ADDRESS,
  /** What a single sign-on provider sends as the user name, all of which counts. */
  LOGIN;

  private static final Pattern LOCALPART_CHARACTERS = Pattern.compile("[A-Za-z0-9._=/+-]+");
  private static final Pattern SPACE_OR_COLON = Pattern.compile("[\\s\\p{Z}:]");
  private static final Pattern SEPARATOR = Pattern.compile("[,;|]");
  private static final Pattern ONE_AT = Pattern.compile("[^@<>,;]+@[^@<>,;]+");

  /** What is wrong with a name that is no full ID. */
  Optional<String> objection(String name) {
    if (this == LOGIN) {
      return Optional.empty();
    }
    if (this == FULL_ID || name.startsWith("@")) {
      return Optional.of("must be a full ID, such as @name:example.org");
    }
    if (name.contains("{{")) {
      return Optional.of("is a template; put its value in its place");
    }
    if (SPACE_OR_COLON.matcher(name).find()) {
      return Optional.of("has a space or a colon, so it is no user name, address or full ID");
    }
    if (SEPARATOR.matcher(name).find()) {
      return Optional.of(
          "has a comma, a semicolon or a |; give one name, and use the header's separator in each"
              + " row");
    }
    return (this == ADDRESS || name.contains("@")) && !ONE_AT.matcher(name).matches()
        ? Optional.of("must be one address, such as name@example.org")
        : Optional.empty();
  }

  String localpart(String name) {
    if (this == LOCALPART && LOCALPART_CHARACTERS.matcher(name).matches()) {
      return name.toLowerCase(Locale.ROOT);
    }
    int at = name.indexOf('@');
    return asSingleSignOn(this == LOGIN || at < 0 ? name : name.substring(0, at));
  }

  /**
   * Any other spelling would give the person a second account at their first login. Synapse works
   * on bytes, so only ASCII letters lose their case.
   */
  private static String asSingleSignOn(String name) {
    StringBuilder localpart = new StringBuilder();
    for (byte each : name.getBytes(UTF_8)) {
      boolean kept =
          each == '_'
              ? !localpart.isEmpty()
              : each > 0 && (Character.isLetterOrDigit(each) || "-./+".indexOf(each) >= 0);
      if (kept) {
        localpart.append(Character.toLowerCase((char) each));
      } else {
        localpart.append('=').append(HexFormat.of().toHexDigits(each));
      }
    }
    return localpart.toString();
  }
}
