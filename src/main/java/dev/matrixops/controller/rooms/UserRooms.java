package dev.matrixops.controller.rooms;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassEvents;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.plan.rooms.RoomRefusals;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.room.RoomState;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.Rooms;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** Carries out the steps in rooms of one pass over a MatrixUser. */
public final class UserRooms {
  private static final List<Field> ROOMS = List.of(Field.ROOMS);
  private static final Duration LATEST_LANDING = Duration.ofMinutes(5);

  private final Pass<MatrixUser> pass;
  private final Access.Granted access;
  private final Connection connection;
  private final SharedRooms shared;
  private final RoomView view;
  private final List<Refusal> failures = new ArrayList<>();

  /** The levels that this pass has queued. The rooms do not show them yet. */
  private final Set<RoomStep> levels = new HashSet<>();

  private RoomRequest request;
  private List<String> toLeave = List.of();
  private LevelQueue.TakenBack earlier = new LevelQueue.TakenBack(Optional.empty(), Set.of());
  private Optional<PendingLevels> pending = Optional.empty();
  private Optional<Refusal> queued = Optional.empty();

  UserRooms(
      Pass<MatrixUser> pass, Access.Granted access, Connection connection, SharedRooms shared) {
    this.pass = pass;
    this.access = access;
    this.connection = connection;
    this.shared = shared;
    this.view = new RoomView(pass, connection, shared, access.rules().sweepInterval());
    this.request = RoomRequest.of(pass.resource(), access, connection.server().admin());
  }

  /** With all that this pass has learnt of rooms, even from a step that failed. */
  public UserFacts update(UserFacts facts) {
    return facts.with(view.facts(), request.placements()).with(facts.leaver().withRooms(toLeave));
  }

  public void read(Part part) {
    if (part == Part.MANAGED_ROOMS) {
      toLeave = view.toLeave(request, access.rules().fullCheckInterval());
      request = request.leaving(toLeave);
      return;
    }
    if (part == Part.ROOMS) {
      earlier = shared.levels().takeBack(Name.of(pass.resource()));
      earlier.levels().ifPresent(this::collect);
    }
    view.read(part, request, earlier.unsettled());
  }

  /** Returns whether the step has succeeded, or is queued. A failure concerns no other room. */
  public boolean perform(RoomStep step, UserPlan plan) {
    List<RoomStep> planned = plan.steps(UserStep.InRoom.class).map(UserStep.InRoom::step).toList();
    RoomPlan rooms = rooms();
    if (step.isLevel() || step.kind() == RoomStep.Kind.JOIN) {
      // All that is planned is recorded ahead in one write. What does not happen is struck out
      // later.
      pass.record.set(
          StatusField.ROOMS,
          rooms.placements(any -> planned.contains(any) || levels.contains(any)));
      pass.record.checkpoint();
    }
    if (step.isLevel()) {
      return queue(step, rooms);
    }
    if (shared.limits().remaining(step.kind()).isPresent()) {
      return fail(step, RateLimits.limited(step));
    }
    boolean othersLose =
        planned.stream()
            .anyMatch(other -> other.restricts() && !other.roomId().equals(step.roomId()));
    BooleanSupplier impatient = () -> othersLose || pass.isOutdated();
    try {
      if (step.kind() != RoomStep.Kind.JOIN) {
        return shared
            .locks()
            .holding(Workload.room(step.roomId()).name(), () -> sendIfStillDue(step, impatient));
      }
      shared.levels().during(() -> join(step, rooms, impatient));
      return true;
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Busy busy) {
        pass.waitFor(busy);
      }
      return fail(step, shared.limits().explain(step, e.failure()));
    }
  }

  /** Records what has been done, and returns why the rooms do not match yet. */
  public Optional<Refusal> finish(UserPlan plan) {
    if (plan.standing() != Plan.Standing.ASIDE) {
      plan.rooms().ifPresent(rooms -> remember(rooms, any -> false));
      pass.record.set(StatusField.ROOMS, request.placements());
    }
    List<Refusal> all = new ArrayList<>(plan.roomRefusals());
    for (RoomLookup.Unread slow : view.facts().slow()) {
      pass.waitFor(new SynapseFailure.Busy(Workload.room(slow.subject()).name()));
      all.replaceAll(
          why -> why.equals(slow.why()) ? new Refusal(why.reason(), why.message()) : why);
    }
    all.addAll(failures);
    Optional<Refusal> refusal = RoomPlan.sum(all);
    return refusal
        .filter(why -> why.retry().isPresent() || why.reason() == Reason.RATE_LIMITED)
        .or(() -> queued)
        .or(() -> refusal);
  }

  private void collect(PendingLevels levels) {
    if (levels.repairsDrift && isCurrent(levels)) {
      pass.resumeRepair();
    }
    for (RoomStep step : levels.written) {
      noteWrite(step, levels.repeats.contains(step));
      pass.events.changed(step.difference().stream().toList());
    }
  }

  private boolean queue(RoomStep step, RoomPlan rooms) {
    Optional<PendingLevels> before = earlier.levels().filter(this::isCurrent);
    Optional<Refusal> refused = before.map(old -> old.failures.get(step));
    if (refused.isPresent()) {
      return fail(step, refused.get());
    }
    levels.add(step);
    remember(rooms, any -> false);
    // A check that comes in between must not send the levels to the back of the queue.
    Instant time =
        before
            .filter(old -> old.waiting.contains(step))
            .map(old -> old.time)
            .orElseGet(shared.clock()::instant);
    pending =
        pending.or(
            () ->
                Optional.of(
                    new PendingLevels(
                        pass.resource(),
                        request,
                        access.homeserver().generation(),
                        pass.findsDrift(),
                        time)));
    queued =
        Optional.of(
            shared.levels().add(pending.orElseThrow(), step, rooms.repeats(step))
                ? RateLimits.limited(step)
                : new Refusal(
                    Reason.PROGRESSING,
                    "The power levels of "
                        + request.id()
                        + " are about to be written, with those of other accounts."));
    return true;
  }

  private void join(RoomStep step, RoomPlan rooms, BooleanSupplier impatient) {
    try {
      pass.changing(
          step.difference().stream().toList(),
          () -> client(step, impatient).add(step.roomId(), request.id()));
    } catch (SynapseException e) {
      // Even a refusal can leave an invitation behind.
      boolean withoutEffect =
          (e.failure() instanceof SynapseFailure.Refused
                  || e.failure() instanceof SynapseFailure.RateLimited)
              && view.refresh(step.roomId(), impatient)
                  .filter(room -> room.presence(request.id()) != RoomState.Presence.INVITED)
                  .isPresent();
      remember(rooms, other -> !withoutEffect && other.equals(step));
      if (e.failure() instanceof SynapseFailure.Busy
          || e.failure() instanceof SynapseFailure.Unreachable) {
        pass.history.unansweredJoins().put(step.roomId(), pass.start.plus(LATEST_LANDING));
      }
      throw e;
    }
    remember(rooms, step::equals);
    view.joined(step.roomId(), request.id());
    noteWrite(step, rooms.repeats(step));
  }

  /** Another pass may have done it meanwhile, or have removed the room's other admin. */
  private boolean sendIfStillDue(RoomStep step, BooleanSupplier impatient) {
    Optional<RoomState> before = view.refresh(step.roomId(), impatient);
    if (before.isEmpty()) {
      return fail(step, RoomRefusals.unconfirmed(step));
    }
    if (rooms().steps().stream()
        .noneMatch(due -> due.kind() == step.kind() && due.roomId().equals(step.roomId()))) {
      return true;
    }
    pass.record.checkpoint();
    if (step.kind() == RoomStep.Kind.REMOVE) {
      pass.changing(
          step.difference().stream().toList(),
          () -> client(step, impatient).kick(step.roomId(), request.id()));
      noteWrite(step, false);
      pass.history.unansweredJoins().remove(step.roomId());
      view.refreshAfterRemoval(step.roomId(), request.id(), impatient);
    } else if (step.kind() == RoomStep.Kind.ENTER) {
      client(step, impatient).enter(step.roomId(), request.operator());
      view.refresh(step.roomId(), impatient);
    } else {
      takeAdmin(step, before.get().power().of(request.operator()), impatient);
    }
    return true;
  }

  /** Synapse gives the level first, and can then fail at the invitation. */
  private void takeAdmin(RoomStep step, long level, BooleanSupplier impatient) {
    boolean taken = false;
    try {
      client(step, impatient).makeAdmin(step.roomId(), request.operator());
      taken = true;
    } finally {
      Optional<RoomState> after = view.refresh(step.roomId(), impatient);
      if (taken || after.filter(room -> room.power().of(request.operator()) > level).isPresent()) {
        pass.events.warn(
            "RoomAdminTaken",
            "The operator made itself an admin of "
                + step.name()
                + ", as spec.takeRoomAdmin allows.");
      }
    }
  }

  /** Later plans rest on this one's placements, and so know nothing of a room that it gives up. */
  private void remember(RoomPlan rooms, Predicate<RoomStep> begun) {
    for (String name : rooms.abandoned()) {
      pass.events.warn(
          PassEvents.CLEANUP_SKIPPED,
          request.id()
              + " keeps its place in "
              + name
              + ", because that is no longer a managed room.");
    }
    List<Placement> placements = new ArrayList<>(rooms.placements(begun.or(levels::contains)));
    // A join that got no answer may still land, and is undone only if it is remembered.
    for (Placement earlier : request.placements()) {
      Instant landing = pass.history.unansweredJoins().getOrDefault(earlier.roomId(), Instant.MIN);
      if (landing.isAfter(pass.start)
          && placements.stream().noneMatch(kept -> kept.roomId().equals(earlier.roomId()))) {
        placements.add(earlier);
        pass.returnBy(landing);
      }
    }
    request = request.with(placements);
  }

  private boolean fail(RoomStep step, Refusal why) {
    if (!step.isLevel() && why.equals(RateLimits.limited(step))) {
      pass.waitFor(
          "the rate limit on " + step.kind(),
          shared.limits().remaining(step.kind()).orElse(Duration.ZERO));
    }
    failures.add(why);
    return false;
  }

  /** Only what had to be given again counts as a fight with another writer. */
  private void noteWrite(RoomStep step, boolean repeats) {
    pass.events.wrote(ROOMS);
    if (repeats) {
      pass.repaired(step.roomId());
    }
  }

  private boolean isCurrent(PendingLevels levels) {
    return levels.user.generation() == pass.resource().generation();
  }

  /** With all that the account could be given. The user's plan says which of it is. */
  private RoomPlan rooms() {
    return RoomPlanner.plan(request, view.facts(), Eligibility.ELIGIBLE);
  }

  private Rooms client(RoomStep step, BooleanSupplier impatient) {
    return connection
        .backend()
        .synapse()
        .abandoningIf(impatient)
        .observedBy(exchange -> pass.audit(exchange, Optional.of(step.roomId())))
        .rooms();
  }
}
