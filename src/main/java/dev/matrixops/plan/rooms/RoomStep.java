package dev.matrixops.plan.rooms;

import dev.matrixops.account.Field;
import dev.matrixops.plan.Difference;
import dev.matrixops.room.Power;
import java.util.Optional;

/**
 * One write to a room.
 *
 * @param name the room as the spec names it
 * @param from the account's power level there
 * @param to its level afterwards
 */
public record RoomStep(Kind kind, String name, String roomId, long from, long to) {
  /** In the order in which they run in one room. */
  public enum Kind {
    /** The operator makes itself an admin. */
    TAKE_ADMIN,
    /** The operator joins. */
    ENTER,
    REMOVE,
    JOIN,
    SET_LEVEL,
    /** Takes back a level that the operator gave. */
    RESET_LEVEL
  }

  public boolean isLevel() {
    return kind == Kind.SET_LEVEL || kind == Kind.RESET_LEVEL;
  }

  /** Whether it concerns the operator's own account, and only serves the steps after it. */
  public boolean prepares() {
    return kind == Kind.TAKE_ADMIN || kind == Kind.ENTER;
  }

  /** Whether it takes access away from the account. */
  public boolean restricts() {
    return kind == Kind.REMOVE || to < from;
  }

  /** The change as people read it. Empty for a step that prepares. */
  public Optional<Difference> difference() {
    return switch (kind) {
      case TAKE_ADMIN, ENTER -> Optional.empty();
      case REMOVE -> differing("not in " + name, "in " + name);
      case JOIN -> differing("in " + name, "not in " + name);
      case SET_LEVEL, RESET_LEVEL -> differing(level(to), level(from));
    };
  }

  /** As a message calls it. */
  public String words() {
    return switch (kind) {
          case TAKE_ADMIN -> "making the operator an admin of ";
          case ENTER -> "the operator's own join to ";
          case REMOVE -> "the removal from ";
          case JOIN -> "the join to ";
          case SET_LEVEL, RESET_LEVEL -> "the power level in ";
        }
        + name;
  }

  private String level(long level) {
    return (level == Power.UNLIMITED ? "creator of " : "level " + level + " in ") + name;
  }

  private static Optional<Difference> differing(String desired, String actual) {
    return Optional.of(new Difference(Field.ROOMS, desired, actual));
  }
}
