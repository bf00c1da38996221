package dev.matrixops.controller.matrixroom;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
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
import dev.matrixops.plan.HomeserverRules;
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
import java.util.Optional;

/** Runs the passes over MatrixRooms. */
public final class MatrixRoomLoop implements Loop<MatrixRoom> {
  /** One pass for each request slot, beside the three that accounts have. */
  private static final int LANE_SHARE = 3;

  /** During an import every new account wakes its rooms. */
  private static final Duration REST = Duration.ofSeconds(1);

  private static final Duration CHECK_WITHOUT_HOMESERVER = Duration.ofMinutes(10);

  private final Resources resources;
  private final Scheduler scheduler;
  private final PassRunner runner;
  private final Connections connections;
  private final Gate gate;
  private final RoomReconciler.Shared shared;
  private final Clock clock;
  private final RoomMemories memories = new RoomMemories();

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
    this.clock = clock;
    homeservers.onSweep(
        new RoomSweeper(resources, scheduler, gate, memories, metrics, clock)::sweep);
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
    Instant rested = memories.of(room).restUntil;
    if (room.answered() && clock.instant().isBefore(rested)) {
      scheduler.wakeAt(room, Optional.of(rested));
    } else {
      runner.run(resources.rooms, room, pass -> pass(pass, priority));
    }
  }

  @Override
  public void deleted(MatrixRoom room) {
    memories.forget(room);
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
      memories.of(room).restUntil = pass.start.plus(REST);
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

  /** No approval is meant for a room that says something else than that it is held. */
  private void setHoldAside(Pass<MatrixRoom> pass, Reason reason) {
    if (reason.state() == Reason.State.PAUSED) {
      RemovalBrake.suspend(pass, StatusField.ROOM_REMOVAL_HOLD);
    } else if (reason.state() == Reason.State.STALLED && reason != Reason.REMOVAL_HELD) {
      pass.record.set(StatusField.ROOM_REMOVAL_HOLD, null);
    } else if (reason != Reason.REMOVAL_HELD) {
      RemovalBrake.hide(
          pass, StatusField.ROOM_REMOVAL_HOLD, connections.homeserverOf(pass.resource()));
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
            new RoomReconciler(pass, goal, connection.get(), memories.of(room), shared).converge());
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
}
