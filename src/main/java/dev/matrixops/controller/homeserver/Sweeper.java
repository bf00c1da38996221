package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.drift.AdminCensus;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import dev.matrixops.telemetry.Metrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Runs one homeserver's sweeps when they are due, and reports on them. */
final class Sweeper {
  private final AccountSweep accounts;
  private final Gate gate;
  private final Connections connections;
  private final List<RoomSweep> parts;
  private final Metrics metrics;
  private final Clock clock;

  private final AdminCensus census = new AdminCensus();
  private Instant due = Instant.EPOCH;
  private boolean failing;
  private boolean roomsFailing;

  Sweeper(
      Resources resources,
      Scheduler scheduler,
      Connections connections,
      List<RoomSweep> parts,
      Metrics metrics,
      Clock clock) {
    this.gate = new Gate(connections);
    this.accounts = new AccountSweep(resources, scheduler, gate, clock);
    this.connections = connections;
    this.parts = parts;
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
    Name homeserver = Name.of(pass.resource());
    RoomCache cache = connections.rooms(homeserver, clock);
    RoomReader rooms = connection.rooms(cache, clock.instant(), RoomReader.Patience.OF_A_SWEEP);
    parts.forEach(part -> part.run(pass.resource(), connection, rooms));
    try {
      countAdmins(pass, connection, accounts.run(homeserver, connection, rooms, pass::isOutdated));
      cache.retain(rooms);
      failing = false;
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Busy && pass.isOutdated()) {
        return;
      }
      if (!failing) {
        pass.events.warn(
            "SweepFailed",
            "The accounts could not be listed, so drift may go unseen. " + e.getMessage());
      }
      failing = true;
    }
    Optional<Refusal> unread = RoomPlan.sum(rooms.failures());
    if (unread.isPresent() && !roomsFailing && !failing) {
      pass.events.warn("SweepFailed", "Drift in rooms may go unseen. " + unread.get().message());
    }
    roomsFailing = unread.isPresent();
    // A server that is too slow for the interval gets as much rest as it got work.
    Instant end = clock.instant();
    due = Collections.max(List.of(due, end.plus(Duration.between(pass.start, end))));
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
