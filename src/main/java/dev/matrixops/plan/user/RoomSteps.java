package dev.matrixops.plan.user;

import static dev.matrixops.plan.user.Precondition.ACCOUNT_CLAIMED;
import static dev.matrixops.plan.user.Sequence.and;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.plan.rooms.RoomRefusals;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.plan.user.UserFacts.Part;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The steps in rooms. {@link RoomPlanner} decides what they are. */
final class RoomSteps {
  private final UserGoal goal;
  private final UserFacts facts;
  private final Sequence steps;
  private final boolean hasRooms;
  private final boolean offboards;

  /** A deletion changes no room, unless it offboards. */
  private final boolean deleted;

  private final Set<Refusal> refusals = new LinkedHashSet<>();
  private final List<Difference> unrepaired = new ArrayList<>();
  private Optional<RoomPlan> plan = Optional.empty();
  private List<String> orphaned = List.of();
  private boolean bear;

  RoomSteps(UserGoal goal, UserFacts facts, Sequence steps) {
    this.goal = goal;
    this.facts = facts;
    this.steps = steps;
    this.hasRooms = Needs.hasRooms(goal.user());
    this.offboards = Schedule.offboards(goal.user());
    this.deleted = goal.user().isMarkedForDeletion() && !offboards;
  }

  /** The account's plan, once its rooms count towards Observe and towards adoption. */
  Plan amend(Plan account, DesiredAccount desired, Terms terms) {
    bear = hasRooms && RoomPlan.bearsOn(account, facts.seen(), terms);
    if (!bear || !facts.knows(Part.ROOMS)) {
      return account;
    }
    Account matching = facts.seen().account().orElseThrow().with(desired.attributes().values());
    RoomPlan rooms =
        RoomPlanner.plan(goal.rooms(facts), facts.rooms(), Eligibility.of(desired, matching));
    plan = Optional.of(rooms);
    return rooms.amend(account, goal.id(), terms.mode(), goal.mayEnforce(facts.seen()));
  }

  void readIfTheyBear() {
    if (bear && readRooms(Set.of(), ACCOUNT_CLAIMED)) {
      if (!facts.rooms().fresh() && !plan.orElseThrow().steps().isEmpty()) {
        steps.read(Part.FRESH_ROOMS, Set.of(), ACCOUNT_CLAIMED);
      }
      awaitSlow(Set.of(), ACCOUNT_CLAIMED);
    }
  }

  /** Removals and demotions, with what the operator needs for them. */
  void takeAway(Account state, Set<Precondition> needs) {
    boolean deactivates =
        state.is(Field.DEACTIVATED)
            && facts.first().filter(found -> !found.is(Field.DEACTIVATED)).isPresent();
    if (!hasRooms || !(deactivates || (!deleted && goal.rooms(facts).mayRestrict()))) {
      return;
    }
    Optional<RoomPlan> losses = decide(Eligibility.INELIGIBLE, needs);
    if (losses.isPresent() && deactivates) {
      orphaned = losses.get().orphaned();
    }
    if (losses.isPresent() && !deleted) {
      List<RoomStep> all = losses.get().steps();
      Set<String> losing =
          all.stream()
              .filter(RoomStep::restricts)
              .map(RoomStep::roomId)
              .collect(Collectors.toSet());
      add(
          all.stream()
              .filter(
                  step -> step.restricts() || (step.prepares() && losing.contains(step.roomId())))
              .toList(),
          needs);
    }
  }

  void awaitThoseThatMayLose(Set<Precondition> needs) {
    if (hasRooms && !deleted && goal.rooms(facts).mayRestrict()) {
      awaitSlow(needs);
    }
  }

  /** All that is left. */
  void give(Eligibility eligibility, Set<Precondition> needs) {
    if (!hasRooms || deleted) {
      return;
    }
    plan = decide(eligibility, needs);
    plan.ifPresent(
        all -> {
          refusals.addAll(all.refusals());
          Map<Boolean, List<RoomStep>> byPause =
              all.steps().stream()
                  .filter(step -> !step.restricts())
                  .collect(
                      Collectors.partitioningBy(
                          step -> goal.around().pausedRooms().contains(step.roomId())));
          add(byPause.getOrDefault(false, List.of()), needs);
          byPause
              .getOrDefault(true, List.of())
              .forEach(step -> step.difference().ifPresent(unrepaired::add));
          if (!unrepaired.isEmpty()) {
            refusals.add(Shortfalls.contended(goal.id(), List.of(Field.ROOMS)));
          }
          awaitSlow(needs);
        });
  }

  Optional<RoomPlan> plan() {
    return plan;
  }

  List<Refusal> refusals() {
    return List.copyOf(refusals);
  }

  List<Difference> unrepaired() {
    return unrepaired;
  }

  List<String> orphaned() {
    return orphaned;
  }

  /**
   * Empty until the rooms are read. A write, and forgetting a placement, each take a fresh look.
   */
  private Optional<RoomPlan> decide(Eligibility eligibility, Set<Precondition> needs) {
    if (!readRooms(needs)) {
      return Optional.empty();
    }
    RoomPlan rooms = RoomPlanner.plan(goal.rooms(facts), facts.rooms(), eligibility);
    if (!facts.rooms().fresh()
        && (!rooms.steps().isEmpty()
            || rooms.placements(any -> false).size() < facts.placements().size())) {
      steps.read(Part.FRESH_ROOMS, needs);
      return Optional.empty();
    }
    return Optional.of(rooms);
  }

  private boolean readRooms(Set<Precondition> needs, Precondition... gives) {
    return (!offboards || steps.read(Part.MANAGED_ROOMS, needs, gives))
        && steps.read(Part.ROOMS, needs, gives);
  }

  private void awaitSlow(Set<Precondition> needs, Precondition... gives) {
    if (!facts.rooms().slow().isEmpty()) {
      steps.read(Part.SLOW_ROOMS, needs, gives);
    }
  }

  /**
   * Levels come last, so that they are queued together. A removal that fails holds up no demotion.
   */
  private void add(List<RoomStep> some, Set<Precondition> needs) {
    for (RoomStep step : some.stream().sorted(Comparator.comparing(RoomStep::isLevel)).toList()) {
      UserStep inRoom = new UserStep.InRoom(step);
      Precondition access = Precondition.accessTo(step.roomId());
      Precondition[] gives =
          step.prepares() || step.kind() == RoomStep.Kind.JOIN
              ? new Precondition[] {access}
              : new Precondition[0];
      if (steps.hasDone(inRoom) && !step.isLevel()) {
        refusals.add(RoomRefusals.notTaken(step));
        steps.lose(gives);
      }
      steps.add(inRoom, and(needs, access), gives);
    }
  }
}
