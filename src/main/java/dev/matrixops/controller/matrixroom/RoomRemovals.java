package dev.matrixops.controller.matrixroom;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.matrixroom.Loss;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.pass.RemovalLimit;
import dev.matrixops.status.StatusField;
import java.util.Optional;

/** Lets one pass take away only what two sweeps have shown, and the removal limit lets through. */
final class RoomRemovals {
  private final Pass<MatrixRoom> pass;
  private final MatrixHomeserver homeserver;
  private final RoomMemory memory;
  private final RemovalBrake brake;

  private Optional<Refusal> held = Optional.empty();

  RoomRemovals(
      Pass<MatrixRoom> pass, MatrixHomeserver homeserver, RoomMemory memory, RemovalBrake brake) {
    this.pass = pass;
    this.homeserver = homeserver;
    this.memory = memory;
    this.brake = brake;
  }

  /**
   * Returns whether the pass may go on to its removals. All who are unlisted count as one batch,
   * though two sweeps may have shown only some so far.
   */
  boolean judge(MatrixRoomPlan plan) {
    if (plan.placing().isEmpty()) {
      return false;
    }
    RemovalLimit.Batch batch = plan.batch(pass.resource(), memory.approved);
    boolean due =
        pass.record.get(StatusField.ROOM_REMOVAL_HOLD).filter(batch::isHeldBy).isPresent()
            || plan.losses().stream()
                .anyMatch(loss -> memory.isConfirmed(loss) && !memory.approved.contains(loss));
    if (due) {
      if (brake.judge(pass, homeserver, batch, StatusField.ROOM_REMOVAL_HOLD)
          instanceof RemovalLimit.Wait wait) {
        held = Optional.of(wait.refusal());
        return false;
      }
      memory.approved.addAll(plan.losses());
    }
    pass.record.set(StatusField.ROOM_REMOVAL_HOLD, null);
    return due || batch.accounts().isEmpty();
  }

  /** Why the removals wait for approval. */
  Optional<Refusal> held() {
    return held;
  }

  boolean permits(RoomWrite step) {
    return Loss.of(step).filter(memory::isConfirmed).filter(memory.approved::contains).isPresent();
  }
}
