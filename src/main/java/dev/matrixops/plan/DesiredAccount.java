package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserSpec.DeletionPolicy;
import java.time.Duration;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A MatrixUser's spec, checked and in canonical form.
 *
 * @param attributes the stated fields; the others are not managed
 * @param problem the first field that is invalid, and therefore missing from the rest
 * @param indirect managed fields that act through an attribute, now or later, such as lockAfter
 */
public record DesiredAccount(
    UserId id,
    Map<Field, Attribute> attributes,
    Optional<MatrixUserSpec.Password> password,
    Optional<DesiredToken> token,
    Optional<Duration> maxIdle,
    boolean purgeMedia,
    DeletionPolicy deletionPolicy,
    Optional<Refusal> problem,
    Set<Field> indirect) {

  public DesiredAccount(
      UserId id,
      Map<Field, Attribute> attributes,
      Optional<MatrixUserSpec.Password> password,
      Optional<DesiredToken> token,
      Optional<Duration> maxIdle,
      boolean purgeMedia,
      DeletionPolicy deletionPolicy,
      Optional<Refusal> problem) {
    this(id, attributes, password, token, maxIdle, purgeMedia, deletionPolicy, problem, Set.of());
  }

  public static DesiredAccount of(UserId id, MatrixUserSpec spec) {
    return new SpecReader().read(id, spec);
  }

  /** The state in which the deletion policy leaves the account. Nothing else in the spec counts. */
  public static DesiredAccount afterDeletion(UserId id, MatrixUserSpec spec) {
    DeletionPolicy policy = spec.onDeletion();
    List<Field> flags =
        switch (policy) {
          case RETAIN, UNKNOWN -> List.of();
          case LOCK, OFFBOARD -> List.of(Field.LOCKED);
          case DEACTIVATE -> List.of(Field.DEACTIVATED);
          case ERASE -> List.of(Field.DEACTIVATED, Field.ERASED);
        };
    return new DesiredAccount(
        id,
        flags.stream()
            .collect(
                Collectors.toUnmodifiableMap(flag -> flag, flag -> new Attribute.Flag(flag, true))),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Boolean.TRUE.equals(spec.purgeMedia()),
        policy,
        policy == DeletionPolicy.UNKNOWN
            ? Optional.of(Refusal.unknownValue("spec.deletionPolicy"))
            : Optional.empty());
  }

  /** Whether the flag is stated with this value. */
  public boolean states(Field flag, boolean on) {
    return new Attribute.Flag(flag, on).equals(attributes.get(flag));
  }

  /** The stated addresses and external IDs. */
  public List<Identity> identities() {
    return attributes.values().stream()
        .flatMap(
            attribute ->
                attribute instanceof Attribute.Identities list
                    ? list.members().stream()
                    : Stream.empty())
        .sorted(Comparator.comparing(Identity::toString))
        .toList();
  }

  /** Whether uploads are to go, now that the account is or will be erased. */
  public boolean purges() {
    return purgeMedia && states(Field.ERASED, true);
  }

  /** Every field that is managed. */
  public Set<Field> fields() {
    Set<Field> fields = EnumSet.noneOf(Field.class);
    fields.addAll(attributes.keySet());
    fields.addAll(indirect);
    password.ifPresent(any -> fields.add(Field.PASSWORD));
    token.ifPresent(any -> fields.add(Field.ACCESS_TOKEN));
    maxIdle.ifPresent(any -> fields.add(Field.DEVICES));
    if (purges()) {
      fields.add(Field.PURGE_MEDIA);
    }
    if (deletionPolicy != DeletionPolicy.RETAIN) {
      fields.add(Field.DELETION_POLICY);
    }
    return fields;
  }

  /** The part that can be managed under this authority. */
  public DesiredAccount under(Authority authority) {
    if (authority == Authority.SYNAPSE) {
      return this;
    }
    return new DesiredAccount(
        id,
        attributes.values().stream()
            .flatMap(attribute -> authority.effective(attribute).stream())
            .collect(Collectors.toUnmodifiableMap(Attribute::field, attribute -> attribute)),
        authority.permits(Field.PASSWORD) ? password : Optional.empty(),
        authority.permits(Field.ACCESS_TOKEN) ? token : Optional.empty(),
        authority.permits(Field.DEVICES) ? maxIdle : Optional.empty(),
        purgeMedia && authority.permits(Field.PURGE_MEDIA),
        deletionPolicy,
        problem,
        indirect);
  }

  /** The same for an existing account, which keeps a stated address that could not be added. */
  DesiredAccount under(Authority authority, Account account) {
    DesiredAccount part = under(authority);
    if (!(part.attributes.get(Field.THREEPIDS) instanceof Attribute.Identities possible)) {
      return part;
    }
    Set<Identity> addresses = new HashSet<>(possible.members());
    identities().stream()
        .filter(Identity::isPhoneNumber)
        .filter(account::has)
        .forEach(addresses::add);
    Map<Field, Attribute> all = new EnumMap<>(part.attributes);
    all.put(Field.THREEPIDS, new Attribute.Identities(Field.THREEPIDS, addresses));
    return new DesiredAccount(
        id,
        all,
        part.password,
        part.token,
        part.maxIdle,
        part.purgeMedia,
        deletionPolicy,
        problem,
        indirect);
  }
}
