package dev.matrixops.account;

import java.util.Collection;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Something that can differ or be written, under its name in the spec. */
public enum Field {
  /** The account's existence. */
  USER_ID("userId"),
  DISPLAY_NAME("displayName"),
  AVATAR_URL("avatarUrl"),
  USER_TYPE("userType"),
  ADMIN("admin"),
  THREEPIDS("threepids"),
  EXTERNAL_IDS("externalIds"),
  SHADOW_BANNED("shadowBanned"),
  LOCKED("locked"),
  SUSPENDED("suspended"),
  DEACTIVATED("deactivated"),
  ERASED("erased"),
  PURGE_MEDIA("purgeMedia"),
  PASSWORD("password"),
  ACCESS_TOKEN("accessToken"),
  DEVICES("devices"),
  DELETION_POLICY("deletionPolicy"),
  MESSAGES_PER_SECOND("messagesPerSecond"),
  BURST_COUNT("burstCount"),
  ROOMS("rooms"),
  AVATAR("avatar"),
  LOCK_AFTER("lockAfter"),
  OFFBOARDED("offboarded"),
  DEACTIVATE_AFTER("deactivateAfter"),
  LOGOUT_AT("logoutAt"),
  CROSS_SIGNING("crossSigning"),
  /** A MatrixRoom's existence and address. Those from here on are a MatrixRoom's. */
  ROOM("room"),
  TYPE("type"),
  NAME("name"),
  TOPIC("topic"),
  PARENTS("parents"),
  JOIN_RULE("joinRule"),
  HISTORY_VISIBILITY("historyVisibility"),
  ENCRYPTED("encrypted"),
  OWNERS("owners"),
  MEMBERS("members"),
  UNLISTED("unlisted");

  private final String specName;

  Field(String specName) {
    this.specName = specName;
  }

  public static Optional<Field> named(String specName) {
    return Stream.of(values()).filter(field -> field.specName.equals(specName)).findFirst();
  }

  /** The names in the spec's order, separated by commas. */
  public static String list(Collection<Field> fields) {
    return fields.stream()
        .distinct()
        .sorted()
        .map(Field::toString)
        .collect(Collectors.joining(", "));
  }

  /** Whether a write is announced in every room that the user is in. */
  public boolean isProfile() {
    return this == DISPLAY_NAME || this == AVATAR_URL;
  }

  @Override
  public String toString() {
    return specName;
  }
}
