package dev.matrixops.plan.matrixroom;

import java.util.Optional;

/**
 * A place or a level that an account is to lose in one version of a room. Sweeps confirm each by
 * itself, and an approval of one is none of another.
 */
public record Loss(String userId, String roomId, RoomWrite.Stage stage) {
  /** Empty unless the step takes something away. */
  public static Optional<Loss> of(RoomWrite step) {
    return RoomWrite.userOf(step)
        .filter(user -> step.takesAway())
        .map(user -> new Loss(user.toString(), step.roomId(), step.stage()));
  }
}
