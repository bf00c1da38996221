package dev.matrixops.authority.mas;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.authority.AccountListing;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasUser;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** MAS's part of the accounts that a sweep looks at. */
record MasListing(Map<String, MasRecord> byLocalpart, Set<UserId> activeAdmins, Instant now)
    implements AccountListing {
  /** From so many accounts on, the server's size is not worth a request. */
  private static final int MANY = 100;

  /** From lists of the whole server, unless the accounts are fewer than the pages of one. */
  static MasListing read(Mas mas, String serverName, Set<String> localparts, Instant now) {
    Map<String, MasRecord> records = new HashMap<>();
    Set<UserId> admins = new HashSet<>();
    Consumer<MasUser> noteAdmin =
        user -> {
          if (user.admin() && !user.deactivated()) {
            admins.add(user.userId());
          }
        };
    if (localparts.size() < MANY
        && (long) localparts.size() * Mas.PAGE_SIZE < mas.users().count()) {
      mas.users().forEachAdmin(serverName, noteAdmin);
      localparts.forEach(
          localpart ->
              mas.users()
                  .find(new UserId(localpart, serverName))
                  .ifPresent(user -> records.put(localpart, MasRecord.read(mas, user, now))));
      return new MasListing(records, admins, now);
    }
    Map<String, MasRecord> byId = new HashMap<>();
    mas.users()
        .forEach(
            serverName,
            noteAdmin.andThen(
                user -> {
                  if (localparts.contains(user.userId().localpart())) {
                    byId.put(user.id(), new MasRecord(user, new HashSet<>(2), List.of()));
                  }
                }));
    for (Field field : List.of(Field.THREEPIDS, Field.EXTERNAL_IDS)) {
      mas.identities()
          .forEach(
              field,
              entry ->
                  Optional.ofNullable(byId.get(entry.owner()))
                      .ifPresent(owner -> owner.identities().add(entry.identity())));
    }
    mas.sessions()
        .personalOrAdmin()
        .forEach(
            session ->
                Stream.of(session.actor(), session.owner())
                    .filter(id -> AdminSessions.empowers(session, id, now))
                    .forEach(
                        id ->
                            byId.computeIfPresent(
                                id, (key, known) -> known.with(List.of(session)))));
    byId.values().forEach(known -> records.put(known.user().userId().localpart(), known));
    return new MasListing(records, admins, now);
  }

  @Override
  public Account complete(Account row) {
    MasRecord known = byLocalpart.get(row.id().localpart());
    return known == null ? MasRecord.withoutMas(row) : known.mergedWith(row, now);
  }

  @Override
  public Set<UserId> admins(Set<UserId> listed) {
    return activeAdmins;
  }
}
