package dev.matrixops.importer;

/** What a column of a list can say about a person, under its name in {@code --column}. */
public enum Column {
  USER_ID("userId"),
  DISPLAY_NAME("displayName"),
  FIRST_NAME("firstName"),
  LAST_NAME("lastName"),
  AVATAR_URL("avatarUrl"),
  USER_TYPE("userType"),
  ADMIN("admin"),
  ROLE("role"),
  EMAIL("email"),
  PHONE("phone"),
  THREEPIDS("threepids"),
  EXTERNAL_ID("externalId"),
  ENABLED("enabled"),
  LOCKED("locked"),
  SUSPENDED("suspended"),
  SHADOW_BANNED("shadowBanned"),
  DEACTIVATED("deactivated"),
  ERASED("erased"),
  ROOMS("rooms"),
  GUEST("guest"),
  SERVICE("service"),
  GROUPS("groups"),
  DIRECTORY_ID("directoryId");

  private final String text;

  Column(String text) {
    this.text = text;
  }

  @Override
  public String toString() {
    return text;
  }
}
