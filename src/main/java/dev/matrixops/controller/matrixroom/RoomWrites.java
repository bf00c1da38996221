package dev.matrixops.controller.matrixroom;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.homeserver.BriefLocks;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.matrixroom.Placing;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.RoomState.Presence;
import dev.matrixops.synapse.Rooms;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import dev.matrixops.telemetry.Audit;
import java.time.Clock;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sends the steps of one pass over a MatrixRoom, and notes how each went. */
final class RoomWrites {
  private static final Duration UNLESS_TOLD = Duration.ofSeconds(5);

  /** The steps that have failed, and why. */
  final Map<RoomWrite, Refusal> failures = new LinkedHashMap<>();

  private final Pass<MatrixRoom> pass;
  private final RoomGoal goal;
  private final Connection connection;
  private final BriefLocks locks;
  private final Clock clock;

  /** The stages in which another request would be sent in vain. */
  private final Set<RoomWrite.Stage> halted = EnumSet.noneOf(RoomWrite.Stage.class);

  RoomWrites(
      Pass<MatrixRoom> pass, RoomGoal goal, Connection connection, BriefLocks locks, Clock clock) {
    this.pass = pass;
    this.goal = goal;
    this.connection = connection;
    this.locks = locks;
    this.clock = clock;
  }

  boolean isHalted(RoomWrite.Stage stage) {
    return halted.contains(stage);
  }

  void halt(RoomWrite.Stage stage) {
    halted.add(stage);
  }

  /** Under what name a step counts as a fight with another writer. Taking away never pauses. */
  static Optional<String> fight(RoomWrite step) {
    return step.takesAway() || step.stage() == RoomWrite.Stage.GUARD
        ? Optional.empty()
        : step.difference().map(change -> step.stage() + " " + change.desired());
  }

  void send(RoomWrite step, Placing placing) {
    guarded(List.of(step), placing, synapse -> send(step, synapse));
  }

  /**
   * Writes the levels of one room as one event, unless somebody has changed that since the plan.
   */
  void sendLevels(List<RoomWrite.Level> steps, Placing placing) {
    String id = steps.get(0).roomId();
    RoomState room =
        placing.states().stream()
            .filter(version -> version.id().equals(id))
            .findFirst()
            .orElseThrow();
    Map<UserId, Long> levels =
        steps.stream().collect(Collectors.toMap(RoomWrite.Level::user, RoomWrite.Level::to));
    guarded(
        steps,
        placing,
        synapse -> {
          if (!locks.holding(
              Workload.room(id).name(),
              () -> synapse.rooms().setLevels(id, room.power().users(), levels))) {
            throw new Refusal(
                    Reason.PROGRESSING,
                    "Somebody else has just changed the levels. The operator looks again.",
                    Optional.of(Duration.ZERO))
                .raise();
          }
        });
  }

  private void send(RoomWrite step, Synapse synapse) {
    Rooms rooms = synapse.rooms();
    String id = step.roomId();
    if (step instanceof RoomWrite.Create create) {
      create(create, synapse);
    } else if (step instanceof RoomWrite.SetState set) {
      rooms.setState(id, set.event(), set.change().field());
    } else if (step instanceof RoomWrite.Move move) {
      switch (move.to()) {
        case JOINED -> rooms.add(id, move.user());
        case INVITED -> rooms.invite(id, move.user());
        default -> rooms.kick(id, move.user());
      }
    } else if (step instanceof RoomWrite.Prepare prepare
        && prepare.kind() == RoomStep.Kind.TAKE_ADMIN) {
      // Synapse gives the level first, and can then fail at the invitation.
      pass.events.warn(
          "RoomAdminTaken",
          "The operator asked to be made an admin of "
              + prepare.name()
              + ", as spec.takeRoomAdmin allows.");
      rooms.makeAdmin(id, goal.operator());
    } else {
      rooms.enter(id, goal.operator());
    }
  }

  private void create(RoomWrite.Create step, Synapse synapse) {
    try {
      synapse
          .directory()
          .create(step.room(), synapse.directory().defaultVersion(), goal.operator());
    } catch (SynapseException e) {
      // The next look shows whose room has the alias.
      if (!e.has("M_ROOM_IN_USE") && !e.refused(409)) {
        throw e;
      }
    }
  }

  private void guarded(
      List<? extends RoomWrite> steps, Placing placing, Consumer<Synapse> request) {
    RoomWrite first = steps.get(0);
    List<Difference> changes = steps.stream().flatMap(step -> step.difference().stream()).toList();
    boolean repairs = pass.findsDrift() && steps.stream().allMatch(step -> isRepair(step, placing));
    Synapse synapse =
        connection
            .backend()
            .synapse()
            .abandoningIf(() -> !(first instanceof RoomWrite.Create) && pass.isInTheWay())
            .observedBy(
                exchange ->
                    pass.audit(
                        exchange, repairs ? Audit.Cause.DRIFT : Audit.Cause.SPEC, first.roomId()));
    try {
      pass.changing(changes, () -> request.accept(synapse));
      List<Field> fields = Difference.fields(changes);
      pass.events.wrote(fields);
      if (repairs) {
        steps.forEach(step -> fight(step).ifPresent(pass::repaired));
      } else {
        fields.forEach(pass.events::expect);
      }
    } catch (SynapseException e) {
      fail(first, e.failure());
    } catch (RefusedException e) {
      failures.put(first, e.refusal());
    }
  }

  void fail(RoomWrite step, SynapseFailure failure) {
    failures.put(step, explain(step, failure));
  }

  /** A group changes without the MatrixRoom, so only an account that has left is put back. */
  private boolean isRepair(RoomWrite step, Placing placing) {
    if (step instanceof RoomWrite.Move move && !step.takesAway()) {
      String operator = goal.operator().toString();
      return !placing
          .room()
          .room()
          .departures()
          .getOrDefault(move.user().toString(), operator)
          .equals(operator);
    }
    // A difference that the status lists already has never been applied.
    return step instanceof RoomWrite.SetState set
        && Stream.ofNullable(pass.resource().status().drift())
            .flatMap(List::stream)
            .noneMatch(known -> known.field().equals(set.change().field().toString()));
  }

  private Refusal explain(RoomWrite step, SynapseFailure failure) {
    String what = words(step);
    // Synapse passes another server's silence on as its own.
    boolean abroad =
        failure instanceof SynapseFailure.Unreachable
            && RoomWrite.userOf(step).filter(user -> !goal.isLocal(user)).isPresent()
            && step.stage() == RoomWrite.Stage.INVITE
            && clock.instant().isBefore(pass.start.plus(RoomReconciler.SLICE));
    if (failure.callsForPause() && !abroad) {
      halted.add(step.stage());
    }
    if (failure instanceof SynapseFailure.RateLimited limited) {
      Duration wait = limited.retryAfter().orElse(UNLESS_TOLD);
      pass.waitFor("the rate limit on " + step.stage(), wait);
      return new Refusal(
          Reason.RATE_LIMITED,
          "Synapse's rate limit delays "
              + what
              + " until "
              + clock.instant().plus(wait).plusSeconds(1).truncatedTo(ChronoUnit.SECONDS)
              + ". To spare the wait, set spec.liftOwnRateLimit on the MatrixHomeserver.");
    }
    if (failure instanceof SynapseFailure.Busy busy) {
      pass.waitFor(busy);
      return new Refusal(Reason.RATE_LIMITED, busy.message());
    }
    if (failure instanceof SynapseFailure.Refused refused) {
      return new Refusal(
          refused.status() == 403 ? Reason.ROOM_NOT_PERMITTED : Reason.REJECTED,
          "Synapse refused " + what + " (" + refused.message() + ").");
    }
    Refusal plain = Refusals.inPart(failure);
    return new Refusal(
        plain.reason(),
        "Synapse did not confirm " + what + ". " + plain.message(),
        Optional.of(Duration.ZERO));
  }

  private static String words(RoomWrite step) {
    if (step instanceof RoomWrite.Move move) {
      return (move.to() == Presence.ABSENT
              ? "the removal of "
              : move.to() == Presence.JOINED ? "the join of " : "the invitation of ")
          + move.user();
    }
    if (step instanceof RoomWrite.SetState set) {
      return "the change of " + set.change().field();
    }
    if (step instanceof RoomWrite.Prepare prepare) {
      return "the operator's own way into " + prepare.name();
    }
    return step instanceof RoomWrite.Create
        ? "the creation of " + step.roomId()
        : "the power levels";
  }
}
