package dev.matrixops.controller.matrixroom;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus.Origin;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.Placing;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.matrixroom.RoomWrite.Stage;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Makes a room match its MatrixRoom. It runs the plan stage by stage, and reads the room and plans
 * again after each, so the last plan is the proof that the room matches.
 */
final class RoomReconciler {
  /** A pass that has run this long lets the other rooms have their turn. */
  static final Duration SLICE = Duration.ofSeconds(10);

  private final Pass<MatrixRoom> pass;
  private final RoomGoal goal;
  private final RoomMemory memory;
  private final Shared shared;
  private final RoomLook look;
  private final RoomWrites writes;
  private final RoomAvatar avatar;
  private final RoomRemovals removals;
  private final Set<RoomWrite> tried = new HashSet<>();
  private final List<Refusal> failures = new ArrayList<>();

  /** The stages in which the time ran out with only steps left that have failed before. */
  private final Set<Stage> postponed = EnumSet.noneOf(Stage.class);

  private MatrixRoomPlan plan;
  private boolean cutShort;

  /** What all passes work with. */
  record Shared(
      FreshReads api,
      Resources resources,
      Connections connections,
      RemovalBrake brake,
      Clock clock) {}

  RoomReconciler(
      Pass<MatrixRoom> pass,
      RoomGoal goal,
      Connection connection,
      RoomMemory memory,
      Shared shared) {
    this.pass = pass;
    this.goal = goal;
    this.memory = memory;
    this.shared = shared;
    Connections connections = shared.connections();
    this.look =
        new RoomLook(
            pass,
            goal,
            connection,
            memory,
            connections.rooms(Name.of(goal.homeserver()), shared.clock()),
            shared.clock());
    this.writes = new RoomWrites(pass, goal, connection, connections.locks(), shared.clock());
    this.avatar = new RoomAvatar(pass, connection, shared.api(), connections.locks());
    this.removals = new RoomRemovals(pass, goal.homeserver(), memory, shared.brake());
    this.plan = look.plan();
  }

  Outcome converge() {
    pass.events.about(goal.spec().room());
    readAccounts();
    if (plan.standing() == Plan.Standing.CREATE) {
      run(Stage.CREATE);
      readAccounts();
    }
    if (claim()) {
      List.of(Stage.PREPARE, Stage.GUARD).forEach(this::run);
      if (!cutShort && removals.judge(plan)) {
        List.of(Stage.PREPARE, Stage.DEMOTE, Stage.REMOVE).forEach(this::run);
      }
      List.of(Stage.DESCRIBE, Stage.ADMIT, Stage.PROMOTE, Stage.INVITE).forEach(this::run);
      // The media store can be slow, so nothing waits for it.
      readAvatar(true);
      List.of(Stage.PREPARE, Stage.AVATAR).forEach(this::run);
    } else {
      readAvatar(false);
    }
    memory.digest = cutShort ? OptionalInt.empty() : OptionalInt.of(look.digest());
    memory.unfinishedTurn = cutShort ? Optional.of(pass.start) : Optional.empty();
    if (cutShort) {
      pass.returnBy(pass.start);
    }
    collectFailures();
    return new RoomReport(pass, goal, plan).of(removals.held(), failures, tried, cutShort);
  }

  private void collectFailures() {
    memory.failed.keySet().retainAll(Set.copyOf(plan.steps()));
    memory.failed.forEach(
        (step, earlier) -> {
          Refusal why = earlier.why();
          if (postponed.contains(step.stage())
              && !tried.contains(step)
              && why.reason().state() == Reason.State.WAITING) {
            failures.add(new Refusal(why.reason(), why.message(), Optional.of(Duration.ZERO)));
          }
        });
    writes.failures.forEach(
        (step, why) -> {
          memory.failed.put(step, new RoomMemory.Failure(shared.clock().instant(), why));
          if (why.retry().isPresent() || !plan.hasDropped(step)) {
            failures.add(why);
          }
        });
    failures.addAll(look.unread.values());
  }

  private void readAccounts() {
    int known = look.accountsRead();
    cutShort |= !look.readAccounts(plan, this::isOutOfTime);
    if (look.accountsRead() > known) {
      plan = look.plan();
    }
  }

  private void readAvatar(boolean upload) {
    MatrixUserSpec.Avatar stated = goal.spec().avatar();
    if (stated == null) {
      pass.record.set(StatusField.ROOM_AVATAR, null);
    } else if (!cutShort && plan.placing().isPresent() && plan.standing() != Plan.Standing.CREATE) {
      try {
        look.saw(avatar.find(stated, plan.placing().get().room().room(), upload));
        plan = look.plan();
      } catch (SynapseException e) {
        failures.add(Refusals.inPart(e.failure()));
      } catch (RefusedException e) {
        failures.add(e.refusal());
      }
    }
  }

  /** Stores that the room is this resource's, unless another has just done so. */
  private boolean claim() {
    if (plan.standing() != Plan.Standing.HELD && plan.standing() != Plan.Standing.ADOPT) {
      return false;
    }
    String roomId = plan.placing().orElseThrow().room().room().id();
    if (pass.record.get(StatusField.ROOM_ORIGIN).isPresent()) {
      return true;
    }
    return shared
        .brake()
        .locks()
        .holding(
            List.of("room " + roomId),
            () -> {
              plan = look.plan();
              if (plan.standing() == Plan.Standing.ASIDE) {
                return false;
              }
              boolean created = plan.standing() == Plan.Standing.HELD;
              pass.record.set(StatusField.ROOM_ID, roomId);
              pass.record.set(StatusField.ROOM_ORIGIN, created ? Origin.CREATED : Origin.ADOPTED);
              pass.showProgress();
              pass.record.checkpoint();
              if (created) {
                pass.events.created();
              } else {
                pass.events.adopted();
              }
              return true;
            });
  }

  private void run(Stage stage) {
    for (List<RoomWrite> due = due(stage); !due.isEmpty(); due = due(stage)) {
      Placing placing = plan.placing().orElseThrow();
      List<RoomWrite.Level> levels = new ArrayList<>();
      boolean sent = false;
      for (RoomWrite step : due) {
        if (!goesOn(step, sent)) {
          break;
        }
        tried.add(step);
        Optional<RoomWrite> confirmed = confirm(step, placing);
        if (confirmed.orElse(null) instanceof RoomWrite.Level level) {
          levels.add(level);
        } else if (confirmed.isPresent()) {
          tried.add(confirmed.get());
          writes.send(confirmed.get(), placing);
          sent = true;
        }
      }
      sendLevels(levels, placing);
      if (cutShort) {
        // The pass that takes up the rest begins with a read and a plan of its own.
        return;
      }
      if (sent || !levels.isEmpty()) {
        look.refresh();
      }
      plan = look.plan();
    }
  }

  /** Steps that have failed before earn no further turn. They wait for the retry. */
  private boolean goesOn(RoomWrite next, boolean hasSent) {
    boolean late = hasSent && isOutOfTime();
    if (late && memory.failed.containsKey(next)) {
      writes.halt(next.stage());
      postponed.add(next.stage());
    }
    cutShort |= isStale() || (late && !writes.isHalted(next.stage()));
    return !cutShort && !writes.isHalted(next.stage());
  }

  private Optional<RoomWrite> confirm(RoomWrite step, Placing placing) {
    try {
      return RoomWrite.userOf(step).isPresent() ? look.confirm(step, placing) : Optional.of(step);
    } catch (SynapseException e) {
      writes.fail(step, e.failure());
      return Optional.empty();
    }
  }

  /** Git may have changed while the other accounts were read. */
  private void sendLevels(List<RoomWrite.Level> levels, Placing placing) {
    cutShort |= !levels.isEmpty() && isStale();
    levels.stream()
        .filter(level -> !isStale() && look.replan(level, placing).equals(Optional.of(level)))
        .collect(Collectors.groupingBy(RoomWrite::roomId))
        .values()
        .forEach(some -> writes.sendLevels(some, placing));
  }

  private List<RoomWrite> due(Stage stage) {
    if (cutShort || writes.isHalted(stage)) {
      return List.of();
    }
    Set<String> paused = pass.pausedRooms();
    Set<String> unprepared =
        plan.writes()
            .filter(step -> step.stage() == Stage.PREPARE && stage != Stage.PREPARE)
            .map(RoomWrite::roomId)
            .collect(Collectors.toSet());
    return plan.writes()
        .filter(
            step ->
                step.stage() == stage
                    && !tried.contains(step)
                    && !unprepared.contains(step.roomId()))
        .filter(step -> RoomWrites.fight(step).filter(paused::contains).isEmpty())
        .filter(step -> !waits(step))
        .filter(step -> stage != Stage.PREPARE || !takesAdminTooEarly(step.roomId()))
        .sorted(Comparator.comparing(memory::failedAt))
        .toList();
  }

  private boolean waits(RoomWrite step) {
    return step.takesAway()
        && (!removals.permits(step)
            || RoomWrite.userOf(step).filter(look.unread::containsKey).isPresent());
  }

  /** Whether the operator would make itself an admin only for removals that may never happen. */
  private boolean takesAdminTooEarly(String roomId) {
    List<RoomWrite> steps = plan.writes().filter(step -> step.roomId().equals(roomId)).toList();
    return steps.stream()
            .anyMatch(
                step ->
                    step instanceof RoomWrite.Prepare prepare
                        && prepare.kind() == RoomStep.Kind.TAKE_ADMIN)
        && steps.stream().allMatch(step -> step.stage() == Stage.PREPARE || waits(step));
  }

  private boolean isOutOfTime() {
    return shared.clock().instant().isAfter(pass.start.plus(SLICE)) || pass.isInTheWay();
  }

  /** Whether the resource or its homeserver has been edited, paused or deleted since the plan. */
  private boolean isStale() {
    return !isCurrent(shared.resources().rooms, pass.resource())
        || !isCurrent(shared.resources().homeservers, goal.homeserver());
  }

  private static <R extends MatrixResource> boolean isCurrent(ResourceCache<R> cache, R known) {
    return cache
        .get(Name.of(known))
        .filter(now -> now.getMetadata().getUid().equals(known.getMetadata().getUid()))
        .filter(now -> now.generation() == known.generation() && !Contract.isPaused(now))
        .isPresent();
  }
}
