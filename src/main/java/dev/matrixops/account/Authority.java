package dev.matrixops.account;

import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Who decides about logins: the one place that says what Matrix Authentication Service takes over.
 */
public enum Authority {
  SYNAPSE("Synapse", EnumSet.allOf(Field.class)),
  /** Synapse still answers 200 to most other writes, but they have no effect or are undone. */
  MAS(
      "MAS",
      EnumSet.of(
          Field.DISPLAY_NAME,
          Field.AVATAR_URL,
          Field.USER_TYPE,
          Field.SUSPENDED,
          Field.MESSAGES_PER_SECOND,
          Field.BURST_COUNT,
          Field.AVATAR,
          Field.ROOMS)),

  /** MAS, where the operator has a client for its admin API. */
  MAS_CLIENT("MAS", EnumSet.allOf(Field.class));

  private final String text;

  @SuppressWarnings("ImmutableEnumChecker") // Set.copyOf is immutable.
  private final Set<Field> manageable;

  Authority(String text, Set<Field> manageable) {
    this.text = text;
    this.manageable = Set.copyOf(manageable);
  }

  /** Whether the field can be managed at all. */
  public boolean permits(Field field) {
    return manageable.contains(field);
  }

  /**
   * As much of the value as would have an effect. MAS ignores shadow-bans, and has no phone
   * numbers.
   */
  public Optional<Attribute> effective(Attribute value) {
    if (this == MAS_CLIENT && value instanceof Attribute.Identities list) {
      return Optional.of(
          new Attribute.Identities(
              list.field(),
              list.members().stream()
                  .filter(member -> !member.isPhoneNumber())
                  .collect(Collectors.toUnmodifiableSet())));
    }
    boolean ignored =
        this == MAS_CLIENT && value.equals(new Attribute.Flag(Field.SHADOW_BANNED, true));
    return permits(value.field()) && !ignored ? Optional.of(value) : Optional.empty();
  }

  @Override
  public String toString() {
    return text;
  }
}
