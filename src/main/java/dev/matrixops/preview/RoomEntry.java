package dev.matrixops.preview;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.rooms.RoomStep;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Makes the entry for a MatrixRoom from its plan. */
record RoomEntry(Heading subject, RoomGoal goal, MatrixRoomPlan plan) {
  /** {@code held} says whether its removals would wait for approval. */
  Entry entry(Optional<Refusal> refusal, boolean held) {
    boolean creates = plan.standing() == Plan.Standing.CREATE;
    List<RoomWrite> steps = plan.writes().filter(step -> !(held && step.takesAway())).toList();
    List<Difference> made =
        steps.stream().flatMap(step -> step.difference().stream()).distinct().toList();
    List<Change> changes = new ArrayList<>();
    if (creates) {
      changes.add(
          Change.to(
              Field.TYPE, goal.spec().type() == MatrixRoomSpec.Type.SPACE ? "Space" : "Room"));
      goal.owners().forEach(owner -> changes.add(Change.to(Field.OWNERS, owner.toString())));
    }
    for (Difference change : made) {
      changes.add(
          new Change(
              change.field(),
              creates ? Optional.empty() : Optional.of(change.actual()),
              change.desired(),
              !creates && change.field() == Field.ENCRYPTED));
    }
    List<String> notes = new ArrayList<>(plan.notes());
    for (RoomWrite step : steps) {
      if (step instanceof RoomWrite.Prepare prepare) {
        notes.add(
            goal.operator()
                + (prepare.kind() == RoomStep.Kind.TAKE_ADMIN
                    ? " makes itself an admin of "
                    : " joins ")
                + prepare.name()
                + " first.");
      }
    }
    Set<Difference> repaired = Set.copyOf(made);
    List<Change> left =
        plan.differences().stream()
            .filter(
                difference -> !repaired.contains(difference) && difference.field() != Field.ROOM)
            .map(Change::of)
            .toList();
    Action action = changes.isEmpty() ? Action.NONE : Action.CHANGE;
    if (creates) {
      action = Action.CREATE;
    } else if (plan.standing() == Plan.Standing.ADOPT) {
      action = Action.ADOPT;
    } else if (refusal.isPresent() && changes.isEmpty()) {
      action = Action.of(refusal.get());
    }
    return new Entry(subject, action, changes, left, refusal, notes);
  }
}
