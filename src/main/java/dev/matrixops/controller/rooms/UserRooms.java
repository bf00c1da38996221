package dev.matrixops.controller.rooms;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassEvents;
import dev.matrixops.observe.rooms.Survey;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.room.RoomState;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.Rooms;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The room side of one pass over a MatrixUser. It plans again after each step. */
public final class UserRooms {
  private static final List<Field> ROOMS = List.of(Field.ROOMS);
  private static final Duration RETRY = Duration.ofSeconds(30);

  private final Pass<MatrixUser> pass;
  private final Connection connection;
  private final Desk desk;
  private final Evidence evidence;
  private final UserLevels levels;
  private final Set<RoomStep> sent = new HashSet<>();

  /** By room ID. A room in which a step has failed gets no other in this pass. */
  private final Map<String, Refusal> failures = new LinkedHashMap<>();

  private RoomRequest request;
  private Eligibility eligibility = Eligibility.INELIGIBLE;
  private Optional<Refusal> shortfall = Optional.empty();
  private List<Difference> contended = List.of();
  private boolean wrote;

  UserRooms(Pass<MatrixUser> pass, Access.Granted access, Connection connection, Desk desk) {
    this.pass = pass;
    this.connection = connection;
    this.desk = desk;
    this.evidence = new Evidence(desk, connection, pass, access.rules());
    this.levels = new UserLevels(pass, access, desk);
    this.request = RoomRequest.of(pass.resource(), access, connection.server().admin());
    pass.history.sawRooms(OptionalInt.empty());
    levels.takeBack().ifPresent(this::collect);
  }

  /** The account's plan, once its rooms count towards Observe and towards adoption. */
  public Plan amend(Plan plan, DesiredAccount desired, Observation seen, Terms terms) {
    if (!Needs.hasRooms(pass.resource()) || !RoomPlan.bearsOn(plan, seen, terms)) {
      return plan;
    }
    RoomPlan rooms = evidence.plan(request, Eligibility.expected(desired, seen));
    pass.history.sawRooms(OptionalInt.of(evidence.digest(request)));
    return rooms.amend(plan, request.id(), terms.mode());
  }

  /** Takes rooms and power away, which must not wait for the account's password or its token. */
  public void withdraw() {
    if (!request.mayRestrict()) {
      return;
    }
    RoomPlan plan = run();
    List<RoomStep> demotions = open(plan).filter(RoomStep::restricts).toList();
    remember(plan, demotions::contains);
    if (!demotions.isEmpty()) {
      levels.queue(request, demotions);
    }
  }

  /** Does all that is left, and queues the power levels. */
  public void provide(Eligibility actual) {
    if (!Needs.hasRooms(pass.resource())) {
      return;
    }
    levels.takeBack().ifPresent(this::collect);
    eligibility = actual;
    if (actual.gains() && pass.isContended(ROOMS)) {
      List<Difference> all = plan().differences();
      eligibility = Eligibility.INELIGIBLE;
      List<Difference> losses = plan().differences();
      contended = all.stream().filter(difference -> !losses.contains(difference)).toList();
    }
    RoomPlan plan = run();
    List<RoomStep> due = open(plan).filter(RoomStep::isLevel).toList();
    remember(plan, due::contains);
    pass.history.sawRooms(OptionalInt.of(evidence.digest(request)));
    Optional<Refusal> refusal = RoomPlan.sum(refusals(plan));
    Optional<Refusal> queued =
        due.isEmpty() ? Optional.empty() : Optional.of(levels.queue(request, due));
    shortfall = refusal.filter(why -> why.retry().isPresent()).or(() -> queued).or(() -> refusal);
    // The status may go to a failure of the account, which need not bring a retry.
    shortfall
        .flatMap(Refusal::retry)
        .ifPresent(wait -> pass.returnBy(desk.clock().instant().plus(wait).plus(RETRY)));
  }

  /** Why the rooms do not match yet. Ask only when all else does. */
  public Optional<Refusal> finish() {
    pass.events.leftUnrepaired(contended);
    return shortfall;
  }

  private void collect(Ticket ticket) {
    if (levels.isCurrent(ticket)) {
      failures.putAll(ticket.failures);
      if (ticket.repairsDrift) {
        pass.resumeRepair();
      }
    }
    if (ticket.written) {
      evidence.forget();
      noteWrite();
    }
  }

  /** Runs every step but the levels, and returns the plan that is left. */
  private RoomPlan run() {
    while (true) {
      RoomPlan plan = plan();
      Optional<RoomStep> next = open(plan).filter(step -> !step.isLevel()).findFirst();
      if (next.isEmpty()) {
        return plan;
      }
      RoomStep step = next.get();
      Optional<Duration> wait = desk.pace().remaining(step.kind());
      if (sent.contains(step)) {
        failures.put(step.roomId(), Pace.notTaken(step));
      } else if (wait.isPresent()) {
        failures.put(step.roomId(), Pace.limited(step, wait));
      } else if (step.kind() == RoomStep.Kind.JOIN) {
        desk.levels().during(() -> join(step, plan));
      } else {
        desk.exclusively(step.roomId(), () -> sendIfStillDue(step));
      }
    }
  }

  private void join(RoomStep step, RoomPlan plan) {
    // All joins are recorded ahead in one write. Those that do not happen are struck out later.
    pass.record.set(StatusField.ROOMS, plan.placements(any -> !failures.containsKey(any.roomId())));
    pass.record.checkpoint();
    Optional<SynapseFailure> failure = send(step);
    if (failure.isEmpty()) {
      evidence.joined(step.roomId(), request.id());
    }
    // Even a refusal can leave an invitation behind.
    boolean withoutEffect =
        failure
                .filter(
                    why ->
                        why instanceof SynapseFailure.Refused
                            || why instanceof SynapseFailure.RateLimited)
                .isPresent()
            && evidence
                .refresh(step.roomId())
                .filter(room -> room.presence(request.id()) != RoomState.Presence.INVITED)
                .isPresent();
    if (!withoutEffect) {
      goOnFrom(plan, step::equals);
    }
  }

  private void remember(RoomPlan plan, Predicate<RoomStep> begun) {
    goOnFrom(plan, begun);
    pass.record.set(StatusField.ROOMS, request.placements());
  }

  /** Later plans rest on this one's placements, and so know nothing of a room that it gives up. */
  private void goOnFrom(RoomPlan plan, Predicate<RoomStep> begun) {
    for (String name : plan.abandoned()) {
      pass.events.warn(
          PassEvents.CLEANUP_SKIPPED,
          request.id()
              + " keeps its place in "
              + name
              + ", because that is no longer a managed room.");
    }
    request = request.with(plan.placements(begun));
  }

  /** Another pass may have done it meanwhile, or have removed the room's other admin. */
  private void sendIfStillDue(RoomStep step) {
    evidence.refresh(step.roomId());
    if (plan().steps().contains(step)) {
      pass.record.checkpoint();
      if (send(step).isEmpty()) {
        evidence.refresh(step.roomId());
      }
    }
  }

  private Optional<SynapseFailure> send(RoomStep step) {
    String roomId = step.roomId();
    Rooms rooms =
        connection
            .backend()
            .synapse()
            .observedBy(exchange -> pass.audit(exchange, Optional.of(roomId)))
            .rooms();
    sent.add(step);
    try {
      switch (step.kind()) {
        case TAKE_ADMIN -> rooms.makeAdmin(roomId, request.operator());
        case ENTER -> rooms.enter(roomId, request.operator());
        case REMOVE -> rooms.kick(roomId, request.id());
        case JOIN -> rooms.add(roomId, request.id());
        default -> throw new IllegalArgumentException("Levels are written in batches");
      }
    } catch (SynapseException e) {
      failures.put(roomId, desk.pace().explain(step, e.failure()));
      if (e.failure().concernsServer()
          && failures.values().stream().filter(why -> why.reason() == Reason.UNREACHABLE).count()
              >= Survey.OUTAGE) {
        throw e;
      }
      return Optional.of(e.failure());
    }
    if (!step.prepares()) {
      noteWrite();
    } else if (step.kind() == RoomStep.Kind.TAKE_ADMIN) {
      pass.events.warn(
          "RoomAdminTaken",
          "The operator made itself an admin of "
              + step.name()
              + ", as spec.takeRoomAdmin allows.");
    }
    return Optional.empty();
  }

  private List<Refusal> refusals(RoomPlan plan) {
    List<Refusal> all = new ArrayList<>(plan.refusals());
    plan.steps().stream()
        .flatMap(step -> Stream.ofNullable(failures.get(step.roomId())))
        .forEach(all::add);
    if (!contended.isEmpty()) {
      all.add(Shortfalls.contended(request.id(), ROOMS));
    }
    return all;
  }

  /** Joins that a rate limit spreads over many passes are no fight with another writer. */
  private void noteWrite() {
    if (pass.findsDrift() && !wrote) {
      pass.wrote(ROOMS);
    }
    pass.events.wrote(ROOMS);
    wrote = true;
  }

  private Stream<RoomStep> open(RoomPlan plan) {
    return plan.steps().stream().filter(step -> !failures.containsKey(step.roomId()));
  }

  private RoomPlan plan() {
    return evidence.plan(request, eligibility);
  }
}
