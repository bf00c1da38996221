package dev.matrixops.preview;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Reason;
import dev.matrixops.observe.rooms.Survey;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.rooms.RoomStep;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a MatrixUser would do in rooms.
 *
 * @param knowsOwners whether a cluster says which resource holds which account
 */
record RoomPreview(Survey survey, UserId operator, boolean knowsOwners) {
  /**
   * The account's plan with its rooms counted in.
   *
   * @param assumesOwner whether the changes need an adoption unless the resource holds the account
   */
  record Result(Plan plan, List<Change> changes, List<String> notes, boolean assumesOwner) {
    static Result unchanged(Plan plan) {
      return new Result(plan, List.of(), List.of(), false);
    }
  }

  Result of(Draft draft, Plan plan) {
    MatrixUser user = draft.subject().resource();
    boolean bears = RoomPlan.bearsOn(plan, draft.seen(), draft.terms());
    boolean writes = plan.standing() != Plan.Standing.ASIDE;
    if (draft.subject().pruned() || !Needs.hasRooms(user) || !(bears || writes)) {
      return Result.unchanged(plan);
    }
    RoomRequest request = RoomRequest.of(user, draft.admitted().access(), operator);
    RoomPlan rooms =
        RoomPlanner.plan(
            request, survey.of(request), Eligibility.expected(draft.desired(), draft.seen()));
    if (bears && (knowsOwners || !writes)) {
      return Result.unchanged(rooms.amend(plan, request.id(), draft.terms().mode()));
    }
    List<Difference> made =
        rooms.steps().stream().flatMap(step -> step.difference().stream()).toList();
    return new Result(
        new Plan(
            plan.standing(),
            plan.differences(),
            plan.steps(),
            plan.refusal().or(() -> RoomPlan.sum(rooms.refusals()))),
        made.stream().map(Change::of).toList(),
        Stream.concat(
                rooms.steps().stream().filter(RoomStep::prepares).map(this::note),
                rooms.abandoned().stream()
                    .map(name -> name + " is no longer a managed room, and is left as it is."))
            .toList(),
        !made.isEmpty()
            && (bears || (!knowsOwners && draft.isRefusedAs(Reason.ADOPTION_REQUIRED))));
  }

  private String note(RoomStep step) {
    return operator
        + (step.kind() == RoomStep.Kind.TAKE_ADMIN ? " makes itself an admin of " : " joins ")
        + step.name()
        + " first.";
  }
}
