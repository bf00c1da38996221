package dev.matrixops.plan.rooms;

import dev.matrixops.api.MatrixUserStatus.Placement;
import java.util.Optional;

/**
 * What the operator has done for an account in one room: a {@link Placement} without the room.
 *
 * @param former the level before the operator's first; empty stands for the room's default
 * @param pending a level that was about to be written
 */
record RoomClaim(
    boolean joined, Optional<Long> given, Optional<Long> former, Optional<Long> pending) {
  static final RoomClaim NONE =
      new RoomClaim(false, Optional.empty(), Optional.empty(), Optional.empty());

  static RoomClaim of(Placement placement) {
    return new RoomClaim(
        Boolean.TRUE.equals(placement.joined()),
        Optional.ofNullable(placement.powerLevel()),
        Optional.ofNullable(placement.formerPowerLevel()),
        Optional.ofNullable(placement.pendingPowerLevel()));
  }

  /** The room's level says whether the pending one was written. */
  RoomClaim settled(long level) {
    Optional<Long> ours = pending.filter(meant -> meant == level).or(() -> given);
    return new RoomClaim(
        joined, ours, ours.isPresent() ? former : Optional.empty(), Optional.empty());
  }

  /** Together with what the operator did before an upgrade. */
  RoomClaim after(RoomClaim earlier) {
    return (given.isPresent() || pending.isPresent() ? this : earlier)
        .joined(joined || earlier.joined);
  }

  RoomClaim joined(boolean ours) {
    return new RoomClaim(ours, given, former, pending);
  }

  RoomClaim withoutLevel() {
    return NONE.joined(joined);
  }

  RoomClaim intending(RoomStep step, long usersDefault) {
    if (step.kind() != RoomStep.Kind.SET_LEVEL) {
      return joined(joined || step.kind() == RoomStep.Kind.JOIN);
    }
    Optional<Long> before =
        given.isPresent()
            ? former
            : Optional.of(step.from()).filter(level -> level != usersDefault);
    return new RoomClaim(joined, given, before, Optional.of(step.to()));
  }

  /** Empty when there is nothing to remember. */
  Optional<Placement> in(String name, String roomId) {
    return equals(NONE)
        ? Optional.empty()
        : Optional.of(
            new Placement(
                name,
                roomId,
                joined ? true : null,
                given.orElse(null),
                former.orElse(null),
                pending.orElse(null)));
  }
}
