package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Roster;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.drift.AdminCensus;
import dev.matrixops.drift.Sweep;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Estate;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Metrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import okio.ByteString;

/** Runs one homeserver's sweeps against its resources, and wakes those that may differ. */
final class Sweeper {
  private final Resources resources;
  private final Scheduler scheduler;
  private final Gate gate;
  private final RoomSweep rooms;
  private final Metrics metrics;
  private final Clock clock;
  private final Sweep sweep = new Sweep(System::nanoTime);
  private final Cleared cleared = new Cleared();
  private final AdminCensus census = new AdminCensus();
  private Instant due = Instant.EPOCH;
  private boolean failing;

  Sweeper(
      Resources resources,
      Scheduler scheduler,
      Gate gate,
      RoomSweep rooms,
      Metrics metrics,
      Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.gate = gate;
    this.rooms = rooms;
    this.metrics = metrics;
    this.clock = clock;
  }

  Instant due() {
    return due;
  }

  void hurry() {
    due = Instant.EPOCH;
  }

  void sweepIfDue(Pass<MatrixHomeserver> pass, Connection connection) {
    if (clock.instant().isBefore(due)) {
      return;
    }
    due = pass.start.plus(HomeserverRules.of(pass.resource()).sweepInterval());
    try {
      Set<UserId> admins = sweep(Name.of(pass.resource()), connection);
      rooms.run(pass, connection);
      countAdmins(pass, connection, admins);
      failing = false;
    } catch (SynapseException e) {
      if (!failing) {
        pass.events.warn(
            "SweepFailed",
            "The accounts could not be listed, so drift may go unseen. " + e.getMessage());
      }
      failing = true;
    }
    // A server that is too slow for the interval gets as much rest as it got work.
    Instant end = clock.instant();
    due = Collections.max(List.of(due, end.plus(Duration.between(pass.start, end))));
  }

  /** Returns the active admins. */
  private Set<UserId> sweep(Name homeserver, Connection connection) {
    // Chosen before the first page is read, or an account created meanwhile would seem absent.
    List<AccountResource> all = resources.accounts().toList();
    Map<String, List<AccountResource>> naming =
        all.stream().collect(Collectors.groupingBy(Resources::localpart));
    Map<String, List<AccountResource>> targets =
        all.stream()
            .filter(
                resource -> resource.homeserver().equals(homeserver) && isWorthWatching(resource))
            .collect(Collectors.groupingBy(Resources::localpart));
    cleared.begin(rules(connection, all), all.size());
    Roster roster = connection.backend().roster(targets.keySet());
    return roster.admins(
        sweep.run(
            connection.backend().synapse(),
            connection.server(),
            targets.keySet(),
            (localpart, row) -> {
              Optional<Account> account = row.map(roster::complete);
              ByteString evidence =
                  cleared.evidence(
                      naming.getOrDefault(localpart, List.of()), account, clock.instant());
              for (AccountResource resource : targets.getOrDefault(localpart, List.of())) {
                if (!cleared.wasCleared(resource, evidence)
                    && mayDiffer(resource, connection, account, evidence)) {
                  scheduler.suspect(resource);
                }
              }
            }));
  }

  /** All that the gate and the plan go by, besides an account and the resources that name it. */
  private List<Object> rules(Connection connection, List<AccountResource> all) {
    Estate estate = gate.estate();
    Map<String, Map<String, String>> labels = new HashMap<>();
    Function<String, Map<String, String>> lookUp = resources.namespaces::labels;
    all.forEach(resource -> labels.computeIfAbsent(resource.getMetadata().getNamespace(), lookUp));
    return List.of(
        connection.server(),
        connection.backend().providers(),
        labels,
        estate
            .homeservers()
            .map(
                any ->
                    List.of(
                        any.getMetadata().getResourceVersion(),
                        estate.health(any),
                        estate.identity(any)))
            .collect(Collectors.toSet()));
  }

  private void countAdmins(Pass<MatrixHomeserver> pass, Connection connection, Set<UserId> admins) {
    Set<UserId> operators = gate.operators(connection.identity());
    Set<UserId> unmanaged =
        admins.stream()
            .filter(
                admin ->
                    connection.server().authority().permits(Field.ADMIN)
                        && !operators.contains(admin))
            .filter(
                admin ->
                    gate.permitted(admin, connection.identity(), Sweeper::answersForAdminFlag)
                        .findAny()
                        .isEmpty())
            .collect(Collectors.toSet());
    AdminCensus.Result count = census.count(unmanaged, pass.resource().status().unmanagedAdmins());
    if (!count.appeared().isEmpty()) {
      pass.events.warn(
          "UnmanagedAdmin",
          "No MatrixUser declares these admins: "
              + String.join(", ", count.appeared())
              + ". Declare or demote them.");
    }
    metrics.swept(Name.of(pass.resource()), clock.instant(), count.status().count());
    pass.record.set(StatusField.UNMANAGED_ADMINS, count.status());
    pass.record.save();
  }

  private boolean isWorthWatching(AccountResource resource) {
    return resource.settled()
        || (resource.answered()
            && !resource.isMarkedForDeletion()
            && (resource.status().reports(Reason.USER_NOT_FOUND)
                || scheduler.history(resource).hasSeenAccount()));
  }

  private boolean mayDiffer(
      AccountResource resource,
      Connection connection,
      Optional<Account> account,
      ByteString evidence) {
    if (resource.status().reports(Reason.USER_NOT_FOUND)) {
      return account.isPresent();
    }
    if (!resource.settled()) {
      // It is known to differ. What matters is whether the account has changed since.
      return scheduler.history(resource).hasChangedSince(account);
    }
    Access access = gate.examine(resource);
    if (!(access instanceof Access.Granted granted)) {
      return access instanceof Access.Denied denied && denied.dismisses();
    }
    Instant now = clock.instant();
    boolean suspect =
        Needs.suspects(resource, granted, connection.intent(now), Observation.of(account, now));
    if (!suspect) {
      cleared.clear(resource, evidence);
    }
    return suspect;
  }

  /**
   * Whether the resource declares the flag, or holds the account and is about to take the flag
   * away.
   */
  private static boolean answersForAdminFlag(AccountResource resource) {
    return resource.spec() instanceof MatrixUserSpec spec
        && (Boolean.TRUE.equals(spec.admin())
            || (spec.admin() != null && resource.status().holds() && resource.settled()));
  }
}
