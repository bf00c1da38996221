package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Account;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.AccountListing;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.drift.Sweep;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
  private final VerdictCache cleared = new VerdictCache();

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
  Set<UserId> run(Name homeserver, Connection connection) {
    // Chosen before the first page is read, or an account created meanwhile would seem absent.
    List<AccountResource> all = resources.accounts().toList();
    Map<String, List<AccountResource>> naming = byLocalpart(all.stream());
    Map<String, List<AccountResource>> targets =
        byLocalpart(
            all.stream()
                .filter(
                    resource ->
                        resource.homeserver().equals(homeserver) && isWorthWatching(resource)));
    cleared.begin(rules(connection, all), all.size());
    AccountListing listing = connection.backend().listing(targets.keySet());
    return listing.admins(
        sweep.run(
            connection.backend().synapse(),
            connection.server(),
            targets.keySet(),
            (localpart, row) -> {
              Optional<Account> account = row.map(listing::complete);
              String evidence =
                  VerdictCache.evidence(
                      naming.getOrDefault(localpart, List.of()), account, clock.instant());
              for (AccountResource resource : targets.getOrDefault(localpart, List.of())) {
                if (!cleared.wasCleared(resource, evidence)) {
                  switch (judge(resource, connection, account)) {
                    case IN_ORDER -> cleared.clear(resource, evidence);
                    case SUSPECT -> scheduler.suspect(resource);
                    case NO_NEWS -> {}
                  }
                }
              }
            }));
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
      AccountResource resource, Connection connection, Optional<Account> account) {
    if (resource.status().reports(Reason.USER_NOT_FOUND)) {
      return Verdict.suspectIf(account.isPresent());
    }
    if (!resource.settled()) {
      // It is known to differ. What matters is whether the account has changed since.
      return Verdict.suspectIf(scheduler.history(resource).hasChangedSince(account));
    }
    Access access = gate.examine(resource);
    if (!(access instanceof Access.Granted granted)) {
      return Verdict.suspectIf(access instanceof Access.Denied denied && denied.dismisses());
    }
    return Needs.suspects(resource, granted, connection.intent(clock.instant()), account)
        ? Verdict.SUSPECT
        : Verdict.IN_ORDER;
  }
}
