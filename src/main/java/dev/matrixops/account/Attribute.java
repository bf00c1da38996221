package dev.matrixops.account;

import java.util.Set;
import java.util.stream.Collectors;

/**
 * One field of an account with its value. An unmanaged field has no attribute; a cleared one has an
 * empty value.
 */
public sealed interface Attribute {
  Field field();

  /** The value as people read it. */
  String text();

  /** The form in which two values are compared. */
  default Attribute canonical() {
    return this;
  }

  default boolean sameAs(Attribute other) {
    return equals(other) || canonical().equals(other.canonical());
  }

  /** A display name, avatar or user type. */
  record Text(Field field, String text) implements Attribute {
    @Override
    public Text canonical() {
      return new Text(field, PlainText.strip(text));
    }
  }

  /** Something that is on or off. */
  record Flag(Field field, boolean on) implements Attribute {
    @Override
    public String text() {
      return Boolean.toString(on);
    }
  }

  /** All of an account's addresses, or all of its external IDs. */
  record Identities(Field field, Set<Identity> members) implements Attribute {
    @Override
    public String text() {
      return members.stream()
          .map(Identity::toString)
          .sorted()
          .collect(Collectors.joining(", ", "[", "]"));
    }

    @Override
    public Identities canonical() {
      return new Identities(
          field, members.stream().map(Identity::canonical).collect(Collectors.toUnmodifiableSet()));
    }
  }
}
