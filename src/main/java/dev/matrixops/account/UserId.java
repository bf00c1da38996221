package dev.matrixops.account;

import java.util.Optional;

/** The full ID of a Matrix account. */
public record UserId(String localpart, String serverName) {
  /** Reads {@code @localpart:server}. */
  public static Optional<UserId> parse(String text) {
    int colon = text.indexOf(':');
    if (!text.startsWith("@") || colon < 0 || colon == text.length() - 1) {
      return Optional.empty();
    }
    return Optional.of(new UserId(text.substring(1, colon), text.substring(colon + 1)));
  }

  /** Reads a full ID, or completes a localpart with the given server name. */
  public static UserId of(String idOrLocalpart, String serverName) {
    return parse(idOrLocalpart).orElseGet(() -> new UserId(idOrLocalpart, serverName));
  }

  public static String localpartOf(String idOrLocalpart) {
    return parse(idOrLocalpart).map(UserId::localpart).orElse(idOrLocalpart);
  }

  @Override
  public String toString() {
    return "@" + localpart + ":" + serverName;
  }
}
