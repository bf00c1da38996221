package dev.matrixops.controller.matrixroom;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.matrixroom.Findings;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.status.StatusField;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns the last plan of a pass into the status of its MatrixRoom. */
record RoomReport(Pass<MatrixRoom> pass, RoomGoal goal, MatrixRoomPlan plan) {
  private static final int LISTED = 50;

  /**
   * Returns how the pass has ended.
   *
   * @param held why removals wait for approval
   * @param tried the steps that were sent, or found to be out of date
   */
  Outcome of(
      Optional<Refusal> held, List<Refusal> failures, Set<RoomWrite> tried, boolean cutShort) {
    record();
    List<Refusal> all = new ArrayList<>(held.stream().toList());
    all.addAll(failures);
    all.addAll(plan.refusals());
    List<RoomWrite> left = plan.writes().toList();
    List<Difference> paused =
        left.stream()
            .filter(step -> RoomWrites.fight(step).filter(pass.pausedRooms()::contains).isPresent())
            .flatMap(step -> step.difference().stream())
            .toList();
    if (cutShort) {
      String trouble = RoomPlan.sum(failures).map(why -> " " + why.message()).orElse("");
      all.add(0, new Refusal(Reason.PROGRESSING, "The operator is working on it." + trouble));
    } else if (!paused.isEmpty()) {
      pass.leaveUnrepaired(paused.stream().limit(LISTED).toList());
      all.add(
          new Refusal(
              Reason.DRIFTED,
              "Something else keeps changing "
                  + Field.list(Difference.fields(paused))
                  + " of "
                  + goal.spec().room()
                  + ", so the operator repairs it less and less often."));
    } else if (held.isEmpty() && failures.isEmpty() && !left.isEmpty()) {
      all.add(unfinished(left, tried));
    }
    Optional<Refusal> refusal = cutShort ? Optional.of(all.get(0)) : RoomPlan.sum(all);
    if (refusal
            .filter(
                why -> why.reason() == Reason.DRIFTED || why.reason() == Reason.ADOPTION_REQUIRED)
            .isPresent()
        && paused.isEmpty()
        && (goal.mode() == Mode.OBSERVE || plan.standing() != Plan.Standing.ASIDE)) {
      pass.events.leftUnrepaired(plan.differences().stream().limit(LISTED).toList());
    }
    Outcome outcome =
        refusal
            // Whoever approves must be able to see all that is held.
            .map(why -> held.isEmpty() ? why : showing(held.get(), why))
            .map(Outcome::of)
            .orElseGet(() -> Outcome.of(Reason.SYNCED, goal.spec().room() + " matches the spec."));
    return cutShort ? outcome : outcome.adding(String.join(" ", plan.notes()));
  }

  private static Refusal showing(Refusal hold, Refusal sum) {
    return new Refusal(
        hold.reason(),
        sum.message().contains(hold.message())
            ? sum.message()
            : hold.message() + " " + sum.message(),
        sum.retry());
  }

  private Refusal unfinished(List<RoomWrite> left, Set<RoomWrite> tried) {
    if (!plan.losers().isEmpty()
        && left.stream().noneMatch(tried::contains)
        && left.stream().allMatch(step -> step.takesAway() || step instanceof RoomWrite.Prepare)) {
      return new Refusal(
          Reason.PROGRESSING,
          "Unlisted, and taken out or demoted once two sweeps in a row have shown it: "
              + Findings.some(plan.losers())
              + ".");
    }
    return new Refusal(
        Reason.PROGRESSING,
        "The room has changed while the operator wrote to it. The operator looks again.",
        Optional.of(Duration.ZERO));
  }

  /** A room that could not be read keeps the figures that it had. */
  private void record() {
    if (plan.placing().isEmpty() || plan.standing() == Plan.Standing.CREATE) {
      return;
    }
    boolean listsMembers = goal.spec().members() != null;
    pass.record.set(StatusField.ROOM_ID, plan.placing().get().room().room().id());
    pass.record.set(StatusField.MEMBERS, plan.members(goal.operator()));
    pass.record.set(
        StatusField.UNLISTED_COUNT, listsMembers ? Long.valueOf(plan.unlisted().size()) : null);
    pass.record.set(
        StatusField.UNLISTED,
        goal.unlisted() == MatrixRoomSpec.Unlisted.ALLOW
            ? null
            : plan.unlisted().stream().limit(LISTED).toList());
    if (plan.standing() == Plan.Standing.ASIDE) {
      pass.record.set(StatusField.ROOM_REMOVAL_HOLD, null);
    }
  }
}
