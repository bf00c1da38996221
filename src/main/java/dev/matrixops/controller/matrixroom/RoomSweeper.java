package dev.matrixops.controller.matrixroom;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.MatrixRoomPlanner;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.queue.Priority;
import dev.matrixops.room.RoomState;
import dev.matrixops.telemetry.Metrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The MatrixRooms' part of each sweep. It writes nothing, and wakes what has work to do. */
record RoomSweeper(
    Resources resources,
    Scheduler scheduler,
    Gate gate,
    RoomMemories memories,
    Metrics metrics,
    Clock clock) {
  private static final Duration TURN_STANDS_FOR = Duration.ofMinutes(2);

  void sweep(MatrixHomeserver homeserver, Connection connection, RoomReader rooms) {
    Duration apart = HomeserverRules.of(homeserver).sweepInterval().dividedBy(2);
    long unlisted = 0;
    for (MatrixRoom room :
        resources
            .rooms
            .all()
            .filter(any -> any.homeserver().equals(Name.of(homeserver)))
            .toList()) {
      RoomMemory memory = memories.of(room);
      goal(room, connection)
          .ifPresentOrElse(goal -> sweep(goal, memory, rooms, apart), memory::forgetRemovals);
      unlisted += requireNonNullElse(room.status().unlistedCount(), 0L);
    }
    metrics.unlisted(Name.of(homeserver), unlisted);
  }

  private void sweep(RoomGoal goal, RoomMemory memory, RoomReader rooms, Duration apart) {
    Optional<MatrixRoomPlan> ofLastTurn = planOfLastTurn(goal, memory, rooms);
    MatrixRoomPlan plan =
        ofLastTurn.orElseGet(() -> MatrixRoomPlanner.plan(goal, memory.evidence(rooms::look)));
    if (!plan.partial()) {
      memory.approved.retainAll(plan.losses());
      memory.versions =
          plan.placing().stream()
              .flatMap(placing -> placing.states().stream())
              .map(RoomState::id)
              .collect(Collectors.toSet());
    }
    wakeLeavers(goal, plan, memory);
    if (memory.swept(plan.losses(), clock.instant(), apart)) {
      scheduler.suspect(goal.resource());
      // As a change, so that the passes that only let people in make way.
      scheduler.wake(goal.resource(), Priority.CHANGE);
    } else if (ofLastTurn.isEmpty()
        && !plan.isUnread()
        && !memory.digest.equals(OptionalInt.of(plan.digest(goal.operator())))) {
      scheduler.suspect(goal.resource());
    }
  }

  /**
   * A room that is being filled is queued already, and is read at each of its turns. A large one is
   * dear to read, so the last of those reads will do, unless it shows somebody who is to lose
   * something.
   */
  private Optional<MatrixRoomPlan> planOfLastTurn(
      RoomGoal goal, RoomMemory memory, RoomReader rooms) {
    Instant oldest = clock.instant().minus(TURN_STANDS_FOR);
    return memory
        .unfinishedTurn
        .filter(oldest::isBefore)
        .map(begun -> MatrixRoomPlanner.plan(goal, memory.evidence(rooms.since(begun)::look)))
        .filter(plan -> plan.placing().isPresent() && plan.losses().isEmpty());
  }

  /** A join can land after its account was offboarded. Only the MatrixUser undoes that at once. */
  private void wakeLeavers(RoomGoal goal, MatrixRoomPlan plan, RoomMemory memory) {
    List<MatrixUser> leavers =
        plan.unlisted().stream()
            .flatMap(id -> UserId.parse(id).filter(goal::isLocal).stream())
            .flatMap(id -> resources.naming(id.localpart()))
            .flatMap(any -> any instanceof MatrixUser user ? Stream.of(user) : Stream.empty())
            .filter(user -> user.settled() && Schedule.hasLeft(user, goal.now()))
            .toList();
    leavers.stream()
        .filter(user -> !memory.leavers.contains(Name.of(user)))
        .forEach(scheduler::askAgain);
    memory.leavers = leavers.stream().map(Name::of).collect(Collectors.toSet());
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
}
