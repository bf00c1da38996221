package dev.matrixops.account;

import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * An account as Synapse reported it. A row of the user list lacks some attributes; those are
 * unknown, not empty.
 *
 * @param createdAt to the second
 * @param foreign a guest or an application service's user; the list reveals neither
 * @param seen whether anybody has ever used it
 */
public record Account(
    UserId id, Map<Field, Attribute> attributes, Instant createdAt, boolean foreign, boolean seen) {
  public static Account of(
      UserId id, Instant createdAt, Collection<? extends Attribute> attributes) {
    return new Account(id, Map.of(), createdAt, false, false).with(attributes);
  }

  public Optional<Attribute> get(Field field) {
    return Optional.ofNullable(attributes.get(field));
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
    return new Account(id, Collections.unmodifiableMap(changed), createdAt, foreign, seen);
  }
}
