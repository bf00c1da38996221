package dev.matrixops.authority.mas;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasIdentities;
import dev.matrixops.authority.mas.client.MasSession;
import dev.matrixops.authority.mas.client.MasUser;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * MAS's part of an account, and how that goes together with Synapse's.
 *
 * @param powers see {@link AdminSessions}
 */
record MasRecord(MasUser user, Set<Identity> identities, List<MasSession> powers) {
  static MasRecord read(Mas mas, MasUser user, Instant now) {
    return new MasRecord(
        user,
        Stream.of(Field.THREEPIDS, Field.EXTERNAL_IDS)
            .flatMap(field -> mas.identities().of(user, field).stream())
            .map(MasIdentities.Entry::identity)
            .collect(Collectors.toSet()),
        user.deactivated() ? List.of() : new AdminSessions(mas, user, now).visible());
  }

  MasRecord with(List<MasSession> more) {
    return new MasRecord(user, identities, Stream.concat(powers.stream(), more.stream()).toList());
  }

  /** The addresses as Synapse would store them. */
  static Attribute.Identities folded(Set<Identity> addresses) {
    return new Attribute.Identities(
        Field.THREEPIDS,
        addresses.stream()
            .map(address -> ((Identity.Address) address).folded())
            .collect(Collectors.toUnmodifiableSet()));
  }

  /** Without MAS nobody can log in to the account, let alone as an admin. */
  static Account withoutMas(Account inSynapse) {
    return disputed(
        inSynapse.with(
            List.of(
                new Attribute.Flag(Field.ADMIN, false),
                new Attribute.Identities(Field.THREEPIDS, Set.of()),
                new Attribute.Identities(Field.EXTERNAL_IDS, Set.of()))),
        List.of(new Attribute.Text(Field.USER_ID, "")));
  }

  /**
   * MAS's word counts, except that an account is deactivated if either server says so, and that
   * only Synapse has phone numbers.
   */
  Account mergedWith(Account inSynapse, Instant now) {
    Set<Identity> addresses = new HashSet<>(list(Field.THREEPIDS));
    inSynapse.identities(Field.THREEPIDS).stream()
        .filter(Identity::isPhoneNumber)
        .forEach(addresses::add);
    Attribute locked = new Attribute.Flag(Field.LOCKED, user.locked());
    boolean deactivated = inSynapse.is(Field.DEACTIVATED);
    List<Attribute> dissent = new ArrayList<>();
    inSynapse.contradicting(folded(addresses)).ifPresent(dissent::add);
    if (user.locked() && powers.stream().anyMatch(one -> AdminSessions.outlastsLock(one, user))) {
      dissent.add(new Attribute.Flag(Field.LOCKED, false));
    } else {
      inSynapse.contradicting(locked).ifPresent(dissent::add);
    }
    if (!user.admin() && !user.deactivated() && !powers.isEmpty()) {
      dissent.add(new Attribute.Flag(Field.ADMIN, true));
    }
    if (deactivated != user.deactivated()) {
      dissent.add(new Attribute.Flag(Field.DEACTIVATED, false));
    }
    if (!deactivated && user.mayHaveJob(now)) {
      dissent.add(new Attribute.Text(Field.ERASED, "not known yet"));
    }
    return disputed(
        inSynapse.with(
            List.of(
                new Attribute.Flag(Field.ADMIN, user.admin()),
                new Attribute.Flag(Field.DEACTIVATED, deactivated || user.deactivated()),
                locked,
                new Attribute.Identities(Field.THREEPIDS, Set.copyOf(addresses)),
                new Attribute.Identities(Field.EXTERNAL_IDS, list(Field.EXTERNAL_IDS)))),
        dissent);
  }

  private Set<Identity> list(Field field) {
    return identities.stream()
        .filter(identity -> identity.field() == field)
        .collect(Collectors.toUnmodifiableSet());
  }

  private static Account disputed(Account account, List<Attribute> dissent) {
    return new Account(
        account.id(),
        account.attributes(),
        account.createdAt(),
        account.foreign(),
        account.seen(),
        dissent.stream().collect(Collectors.toUnmodifiableMap(Attribute::field, value -> value)));
  }
}
