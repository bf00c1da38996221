package dev.matrixops.plan.rooms;

import dev.matrixops.plan.Refusal;
import dev.matrixops.room.RoomState;
import java.util.Optional;

/** What a look for a room found. */
public sealed interface RoomLookup {
  default Optional<RoomState> state() {
    return this instanceof Found found ? Optional.of(found.room()) : Optional.empty();
  }

  /**
   * The room. It has its canonical alias only if that is known to point at it.
   *
   * @param admitsOperator whether the operator may join it without an invitation
   * @param doubt why the canonical alias could not be checked
   */
  record Found(RoomState room, boolean admitsOperator, Optional<Refusal> doubt)
      implements RoomLookup {
    public Found with(RoomState changed) {
      return new Found(changed, admitsOperator, doubt);
    }
  }

  /** There is no such alias. */
  record NoAlias() implements RoomLookup {}

  /** Nobody on this server is in a room with that ID. */
  record NoRoom() implements RoomLookup {}

  /**
   * Nothing is known, so nothing follows from it.
   *
   * @param subject the alias or the ID whose read got no answer
   * @param slow whether the answer may still come
   */
  record Unread(Refusal why, String subject, boolean slow) implements RoomLookup {}
}
