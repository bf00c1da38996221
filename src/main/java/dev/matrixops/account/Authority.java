package dev.matrixops.account;

import java.util.EnumSet;
import java.util.Set;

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
          Field.BURST_COUNT));

  private final String text;

  @SuppressWarnings("ImmutableEnumChecker") // Set.copyOf is immutable.
  private final Set<Field> leftToSynapse;

  Authority(String text, Set<Field> leftToSynapse) {
    this.text = text;
    this.leftToSynapse = Set.copyOf(leftToSynapse);
  }

  /** Whether the field can be managed through Synapse's admin API. */
  public boolean permits(Field field) {
    return leftToSynapse.contains(field);
  }

  @Override
  public String toString() {
    return text;
  }
}
