package dev.matrixops.controller.matrixroom;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.homeserver.HomeserverLoop;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Loop;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.MatrixRoomPlanner;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Trigger;
import dev.matrixops.queue.Priority;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Metrics;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/** Runs the passes over MatrixRooms, and their part of each sweep. */
public final class MatrixRoomLoop implements Loop<MatrixRoom> {
  /** One pass for each request slot, beside the three that accounts have. */
  private static final int LANE_SHARE = 3;

  /** During an import every new account wakes its rooms. */
  private static final Duration REST = Duration.ofSeconds(1);

  private static final Duration TURN_STANDS_FOR = Duration.ofMinutes(2);
  private static final Duration CHECK_WITHOUT_HOMESERVER = Duration.ofMinutes(10);

  private final Resources resources;
  private final Scheduler scheduler;
  private final PassRunner runner;
  private final Connections connections;
  private final Gate gate;
  private final RoomReconciler.Shared shared;
  private final Metrics metrics;
  private final Clock clock;
  private final Map<String, RoomMemory> memories = new ConcurrentHashMap<>();

  public MatrixRoomLoop(
      KubernetesClient client,
      Resources resources,
      Scheduler scheduler,
      PassRunner runner,
      HomeserverLoop homeservers,
      RemovalBrake brake,
      Metrics metrics,
      Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.runner = runner;
    this.connections = homeservers.connections();
    this.gate = new Gate(connections);
    this.shared =
        new RoomReconciler.Shared(new FreshReads(client), resources, connections, brake, clock);
    this.metrics = metrics;
    this.clock = clock;
    homeservers.onSweep(this::sweep);
  }

  public Kind<MatrixRoom> kind() {
    return new Kind<>(
        MatrixRoom.class,
        resources.rooms,
        room -> Optional.of(room.homeserver()),
        this,
        new MatrixRoomWakes(resources, scheduler),
        LANE_SHARE);
  }

  @Override
  public void run(MatrixRoom room, Priority priority) {
    if (room.isMarkedForDeletion()) {
      return;
    }
    Instant rested = memory(room).restUntil;
    if (room.answered() && clock.instant().isBefore(rested)) {
      scheduler.wakeAt(room, Optional.of(rested));
    } else {
      runner.run(resources.rooms, room, pass -> pass(pass, priority));
    }
  }

  @Override
  public void deleted(MatrixRoom room) {
    memories.remove(room.getMetadata().getUid());
  }

  private Optional<Outcome> pass(Pass<MatrixRoom> pass, Priority priority) {
    MatrixRoom room = pass.resource();
    Trigger trigger = pass.history.begin(room, priority, pass.start);
    Optional<Outcome> outcome = Optional.empty();
    if (!trigger.backingOff() || trigger.appointmentDue()) {
      try {
        outcome = attempt(pass, priority);
      } finally {
        scheduler.waitInLine(room, pass.waits(), priority);
      }
      outcome.ifPresent(ended -> setHoldAside(pass, ended.reason()));
      outcome.ifPresent(pass::report);
      pass.history.ended(outcome.flatMap(Outcome::retry), pass.appointment(), clock.instant());
      memory(room).restUntil = pass.start.plus(REST);
    }
    // A ConfigMap that somebody is waiting for announces nothing.
    boolean awaitsFile =
        outcome.map(Outcome::reason).equals(Optional.of(Reason.CONFIG_MAP_NOT_FOUND));
    scheduler.planNext(
        room,
        Optional.of(
            connections
                .homeserverOf(room)
                .map(HomeserverRules::of)
                .map(rules -> awaitsFile ? rules.sweepInterval() : rules.fullCheckInterval())
                .orElse(CHECK_WITHOUT_HOMESERVER)));
    return outcome;
  }

  /** No approval is meant for a room that waits for a person for another reason. */
  private static void setHoldAside(Pass<MatrixRoom> pass, Reason reason) {
    if (reason.state() == Reason.State.PAUSED) {
      RemovalBrake.suspend(pass, StatusField.ROOM_REMOVAL_HOLD);
    } else if (reason.state() == Reason.State.STALLED && reason != Reason.REMOVAL_HELD) {
      pass.record.set(StatusField.ROOM_REMOVAL_HOLD, null);
    }
  }

  /** Empty when there is nothing to report. */
  private Optional<Outcome> attempt(Pass<MatrixRoom> pass, Priority priority) {
    MatrixRoom room = pass.resource();
    try {
      MatrixHomeserver homeserver = RoomGoal.admit(room, gate);
      Optional<Connection> connection = connections.working(homeserver);
      if (connection.isPresent()) {
        RoomGoal goal =
            RoomGoal.of(room, homeserver, connection.get().server().admin(), gate, pass.start);
        return Optional.of(
            new RoomReconciler(pass, goal, connection.get(), memory(room), shared).converge());
      }
      if (connections.health(homeserver) == ClusterView.Health.UNKNOWN) {
        scheduler.doubt(homeserver);
        scheduler.wake(room, priority);
        return Optional.empty();
      }
      // An outage says nothing about a room, and must not rewrite every status.
      return room.settled()
          ? Optional.empty()
          : Optional.of(Outcome.of(Gate.notReady(room.homeserver())));
    } catch (SynapseException e) {
      return Optional.of(Outcome.of(Refusals.inPart(e.failure())));
    } catch (RuntimeException e) {
      return Optional.of(Outcome.of(e));
    }
  }

  private void sweep(MatrixHomeserver homeserver, Connection connection, RoomReader rooms) {
    long unlisted = 0;
    Duration apart = HomeserverRules.of(homeserver).sweepInterval().dividedBy(2);
    for (MatrixRoom room :
        resources
            .rooms
            .all()
            .filter(any -> any.homeserver().equals(Name.of(homeserver)))
            .toList()) {
      RoomMemory memory = memory(room);
      Optional<RoomGoal> goal = goal(room, connection);
      Optional<MatrixRoomPlan> plan =
          goal.filter(admitted -> !canAwaitItsTurn(admitted, memory, rooms))
              .map(admitted -> MatrixRoomPlanner.plan(admitted, memory.evidence(rooms)));
      boolean due =
          memory.swept(
              plan.map(MatrixRoomPlan::losers).orElseGet(TreeSet::new), clock.instant(), apart);
      if (due || plan.filter(now -> isNews(now, memory, connection)).isPresent()) {
        scheduler.suspect(room);
      }
      if (due) {
        // As a change, so that the passes that only let people in make way.
        scheduler.wake(room, Priority.CHANGE);
      }
      unlisted += requireNonNullElse(room.status().unlistedCount(), 0L);
    }
    metrics.unlisted(Name.of(homeserver), unlisted);
  }

  /**
   * A room that is being filled is queued already, and is read at each of its turns. A large one is
   * dear to read, so a sweep leaves it alone, unless the last read shows somebody who is to lose
   * something.
   */
  private boolean canAwaitItsTurn(RoomGoal goal, RoomMemory memory, RoomReader rooms) {
    return memory
        .unfinishedTurn
        .filter(begun -> clock.instant().isBefore(begun.plus(TURN_STANDS_FOR)))
        .map(begun -> MatrixRoomPlanner.plan(goal, memory.evidence(rooms.since(begun))))
        .filter(plan -> plan.placing().isPresent() && plan.losers().isEmpty())
        .isPresent();
  }

  /** A read that failed says nothing about a room. */
  private static boolean isNews(MatrixRoomPlan plan, RoomMemory memory, Connection connection) {
    return (plan.placing().isPresent()
            || plan.refusals().stream().allMatch(why -> why.retry().isEmpty()))
        && !memory.digest.equals(OptionalInt.of(plan.digest(connection.server().admin())));
  }

  private Optional<RoomGoal> goal(MatrixRoom room, Connection connection) {
    try {
      return Optional.of(
          RoomGoal.of(
              room,
              RoomGoal.admit(room, gate),
              connection.server().admin(),
              gate,
              clock.instant()));
    } catch (RefusedException e) {
      return Optional.empty();
    }
  }

  /** An edit comes with edits of MatrixUsers, so what was unlisted before it proves nothing. */
  private RoomMemory memory(MatrixRoom room) {
    return memories.compute(
        room.getMetadata().getUid(),
        (uid, old) ->
            old != null && old.generation >= room.generation()
                ? old
                : new RoomMemory(room.generation()));
  }
}
