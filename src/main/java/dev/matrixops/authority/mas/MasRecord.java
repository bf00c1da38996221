package dev.matrixops.authority.mas;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasIdentities;
import dev.matrixops.authority.mas.client.MasUser;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** MAS's part of an account, and how that goes together with Synapse's. */
record MasRecord(MasUser user, Set<Identity> identities) {
  static MasRecord read(Mas mas, MasUser user) {
    return new MasRecord(
        user,
        Stream.of(Field.THREEPIDS, Field.EXTERNAL_IDS)
            .flatMap(field -> mas.identities().of(user, field).stream())
            .map(MasIdentities.Entry::identity)
            .collect(Collectors.toSet()));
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

  /** MAS's word counts, except that an account is deactivated if either server says so. */
  Account mergedWith(Account inSynapse) {
    Attribute emails = list(Field.THREEPIDS);
    Attribute locked = new Attribute.Flag(Field.LOCKED, user.locked());
    boolean deactivated = inSynapse.is(Field.DEACTIVATED);
    List<Attribute> dissent = new ArrayList<>();
    inSynapse.contradicting(locked).ifPresent(dissent::add);
    inSynapse
        .get(Field.THREEPIDS)
        .flatMap(Authority.MAS_CLIENT::effective)
        .filter(copy -> !copy.sameAs(emails))
        .ifPresent(dissent::add);
    if (deactivated != user.deactivated()) {
      dissent.add(new Attribute.Flag(Field.DEACTIVATED, false));
    }
    return disputed(
        inSynapse.with(
            List.of(
                new Attribute.Flag(Field.ADMIN, user.admin()),
                new Attribute.Flag(Field.DEACTIVATED, deactivated || user.deactivated()),
                locked,
                emails,
                list(Field.EXTERNAL_IDS))),
        dissent);
  }

  private Attribute list(Field field) {
    return new Attribute.Identities(
        field,
        identities.stream()
            .filter(identity -> identity.field() == field)
            .collect(Collectors.toUnmodifiableSet()));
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
