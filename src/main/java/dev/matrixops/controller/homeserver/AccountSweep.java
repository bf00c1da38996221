package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Account;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.AccountListing;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.History;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.drift.Sweep;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.user.Suspicion;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Holds the rows of a sweep against the resources, and wakes those that may differ. Not
 * thread-safe.
 */
final class AccountSweep {
  private final Resources resources;
  private final Scheduler scheduler;
  private final Gate gate;
  private final Clock clock;
  private final Sweep sweep = new Sweep(System::nanoTime);
  private final VerdictCache verdicts = new VerdictCache();

  /** Only a verdict that follows from the evidence alone may be kept. */
  private enum Verdict {
    IN_ORDER,
    NO_NEWS,
    SUSPECT;

    static Verdict suspectIf(boolean news) {
      return news ? SUSPECT : NO_NEWS;
    }
  }

  AccountSweep(Resources resources, Scheduler scheduler, Gate gate, Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.gate = gate;
    this.clock = clock;
  }

  /** Returns the active admins. */
  Set<UserId> run(
      Name homeserver, Connection connection, RoomReader rooms, BooleanSupplier impatient) {
    // Chosen before the first read, or an account or a join that came meanwhile would seem absent.
    List<AccountResource> all = resources.accounts().toList();
    Map<String, List<AccountResource>> naming = byLocalpart(all.stream());
    Map<String, List<AccountResource>> targets =
        byLocalpart(
            all.stream()
                .filter(
                    resource ->
                        resource.homeserver().equals(homeserver) && isWorthWatching(resource)));
    verdicts.begin(rules(connection, all), all.size());
    // The rooms are read first, as no request may be sent while the list streams.
    for (AccountResource resource : targets.values().stream().flatMap(List::stream).toList()) {
      if (resource instanceof MatrixUser user
          && Needs.hasRooms(user)
          && gate.examine(user) instanceof Access.Granted access) {
        RoomRequest.of(user, access, connection.server().admin()).lookUp(rooms::look);
      }
    }
    AccountListing listing = connection.backend().listing(targets.keySet(), impatient);
    Set<UserId> admins =
        listing.admins(
            sweep.run(
                connection.backend().synapse().abandoningIf(impatient),
                connection.server(),
                targets.keySet(),
                (localpart, row) -> {
                  Optional<Account> account = row.map(listing::complete);
                  String evidence =
                      VerdictCache.evidence(
                          naming.getOrDefault(localpart, List.of()), account, clock.instant());
                  for (AccountResource resource : targets.getOrDefault(localpart, List.of())) {
                    if (!verdicts.wasInOrder(resource, evidence)) {
                      switch (judge(resource, connection, account, rooms)) {
                        case IN_ORDER -> verdicts.noteInOrder(resource, evidence);
                        case SUSPECT -> scheduler.suspect(resource);
                        case NO_NEWS -> {}
                      }
                    }
                  }
                }));
    new KeySweep(scheduler, gate)
        .run(
            all.stream().filter(resource -> resource.homeserver().equals(homeserver)),
            connection.backend().synapse().abandoningIf(impatient));
    return admins;
  }

  private static Map<String, List<AccountResource>> byLocalpart(Stream<AccountResource> some) {
    return some.collect(Collectors.groupingBy(Resources::localpart));
  }

  /** All that the gate and the plan go by, besides an account and the resources that name it. */
  private List<Object> rules(Connection connection, List<AccountResource> all) {
    ClusterView cluster = gate.cluster();
    Map<String, Map<String, String>> labels = new HashMap<>();
    Function<String, Map<String, String>> lookUp = resources.namespaces::labels;
    all.forEach(resource -> labels.computeIfAbsent(resource.getMetadata().getNamespace(), lookUp));
    return List.of(
        connection.server(),
        connection.backend().providers(),
        labels,
        cluster
            .homeservers()
            .map(
                any ->
                    List.of(
                        any.getMetadata().getResourceVersion(),
                        cluster.health(any),
                        cluster.identity(any)))
            .collect(Collectors.toSet()));
  }

  private boolean isWorthWatching(AccountResource resource) {
    return resource.settled()
        || (resource.answered()
            && !resource.isMarkedForDeletion()
            && (resource.status().reports(Reason.USER_NOT_FOUND)
                || scheduler.history(resource).hasSeenAccount()));
  }

  private Verdict judge(
      AccountResource resource,
      Connection connection,
      Optional<Account> account,
      RoomReader rooms) {
    if (resource.status().reports(Reason.USER_NOT_FOUND)) {
      return Verdict.suspectIf(account.isPresent());
    }
    // Of one that is known to differ, what matters is whether anything has changed since.
    History history = scheduler.history(resource);
    if (!resource.settled()
        && (history.hasChangedSince(account) || history.roomsSeen().isEmpty())) {
      return Verdict.suspectIf(history.hasChangedSince(account));
    }
    Access access = gate.examine(resource);
    if (!(access instanceof Access.Granted granted)) {
      return Verdict.suspectIf(
          resource.settled() && access instanceof Access.Denied denied && denied.dismisses());
    }
    if (!(resource instanceof MatrixUser user)) {
      return account.map(granted.grant()::excludes).orElse(true)
          ? Verdict.SUSPECT
          : Verdict.IN_ORDER;
    }
    Suspicion suspicion =
        Suspicion.of(
            user,
            granted,
            connection.intent(clock.instant()),
            connection.server().admin(),
            account,
            rooms::look);
    if (!user.settled()) {
      return Verdict.suspectIf(suspicion.roomDigest() != history.roomsSeen().orElse(0));
    }
    if (suspicion.aboutAccount() || suspicion.roomDigest() != 0) {
      return Verdict.SUSPECT;
    }
    return Needs.hasRooms(user) ? Verdict.NO_NEWS : Verdict.IN_ORDER;
  }
}
