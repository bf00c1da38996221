package dev.matrixops.plan.matrixroom;

import java.util.Optional;

/**
 * A place or a level that an account is to lose in one version of a room. Sweeps confirm each by
 * itself, and an approval of one is none of another.
 *
 * @param level what a demotion leaves; empty for a kick
 */
public record Loss(String userId, String roomId, Optional<Long> level) {
  /** Empty unless the step takes something away. */
  public static Optional<Loss> of(RoomWrite step) {
    Optional<Long> level =
        step instanceof RoomWrite.Level demotion ? Optional.of(demotion.to()) : Optional.empty();
    return RoomWrite.userOf(step)
        .filter(user -> step.takesAway())
        .map(user -> new Loss(user.toString(), step.roomId(), level));
  }
}
