package dev.matrixops.inspect;

import java.util.Locale;

/** A part of what is known about an account. */
public enum Section {
  ACCOUNT("account", "Account"),
  IDENTITIES("identities", "Identities"),
  RATELIMIT("ratelimit", "Rate limit override"),
  DEVICES("devices", "Devices"),
  SESSIONS("sessions", "Sessions"),
  ROOMS("rooms", "Joined rooms"),
  PUSHERS("pushers", "Pushers"),
  MEDIA("media", "Media"),
  ACCOUNT_DATA("accountData", "Account data"),
  RESOURCES("resources", "Resources");

  private final String key;
  private final String title;

  Section(String key, String title) {
    this.key = key;
    this.title = title;
  }

  /** Its name in JSON. */
  String key() {
    return key;
  }

  String title() {
    return title;
  }

  /** Its name on the command line. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
