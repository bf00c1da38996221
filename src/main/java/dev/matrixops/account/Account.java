package dev.matrixops.account;

import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * An account as Synapse reported it. A row of the user list lacks some attributes; those are
 * unknown, not empty.
 *
 * @param createdAt to the second
 * @param foreign a guest or an application service's user; the list reveals neither
 * @param seen whether anybody has ever used it
 * @param dissent where MAS and Synapse disagree, the value that {@code attributes} does not have.
 *     It has {@code userId} when MAS does not know the account, and {@code erased} while a
 *     deactivation is under way. A session that a flag does not stop counts as dissent too.
 */
public record Account(
    UserId id,
    Map<Field, Attribute> attributes,
    Instant createdAt,
    boolean foreign,
    boolean seen,
    Map<Field, Attribute> dissent) {

  public Account(
      UserId id,
      Map<Field, Attribute> attributes,
      Instant createdAt,
      boolean foreign,
      boolean seen) {
    this(id, attributes, createdAt, foreign, seen, Map.of());
  }

  public static Account of(
      UserId id, Instant createdAt, Collection<? extends Attribute> attributes) {
    return new Account(id, Map.of(), createdAt, false, false).with(attributes);
  }

  public Optional<Attribute> get(Field field) {
    return Optional.ofNullable(attributes.get(field));
  }

  /** What either server shows in place of this value. Empty also when the field is unknown. */
  public Optional<Attribute> contradicting(Attribute wanted) {
    return Stream.concat(
            get(wanted.field()).stream(), Stream.ofNullable(dissent.get(wanted.field())))
        .filter(shown -> !shown.sameAs(wanted))
        .findFirst();
  }

  public boolean isUnknownToMas() {
    return dissent.containsKey(Field.USER_ID);
  }

  /** Whether a deactivation has begun and not ended, so that it may yet turn out an erasure. */
  public boolean isBeingDeactivated() {
    return dissent.containsKey(Field.ERASED);
  }

  public boolean is(Field flag) {
    return attributes.get(flag) instanceof Attribute.Flag value && value.on();
  }

  public String text(Field field) {
    return get(field).map(Attribute::text).orElse("");
  }

  /** The addresses or external IDs, as they are stored. */
  public Set<Identity> identities(Field field) {
    return attributes.get(field) instanceof Attribute.Identities value ? value.members() : Set.of();
  }

  public boolean has(Identity identity) {
    return identities(identity.field()).stream()
        .anyMatch(own -> own.canonical().equals(identity.canonical()));
  }

  public Account with(Collection<? extends Attribute> changes) {
    Map<Field, Attribute> changed = new EnumMap<>(Field.class);
    changed.putAll(attributes);
    changes.forEach(change -> changed.put(change.field(), change));
    Map<Field, Attribute> open = new HashMap<>(dissent);
    changes.forEach(change -> open.remove(change.field()));
    return new Account(
        id, Collections.unmodifiableMap(changed), createdAt, foreign, seen, Map.copyOf(open));
  }
}
