package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.room.NewRoom;
import dev.matrixops.room.RoomState.Presence;
import dev.matrixops.room.StateEvent;
import java.util.Locale;
import java.util.Optional;

/** One thing that a pass does for a MatrixRoom. */
public sealed interface RoomWrite {
  /** The order in which they run. What closes the room comes before what lets people in. */
  enum Stage {
    CREATE,
    PREPARE,
    GUARD,
    DEMOTE,
    REMOVE,
    DESCRIBE,
    ADMIT,
    PROMOTE,
    /** It can wait for another server. */
    INVITE,
    AVATAR
  }

  Stage stage();

  String roomId();

  /** What it changes, as people read it. */
  default Optional<Difference> difference() {
    return Optional.empty();
  }

  /** Creates the room, with the settings that it can have from the start. */
  record Create(NewRoom room) implements RoomWrite {
    @Override
    public Stage stage() {
      return Stage.CREATE;
    }

    @Override
    public String roomId() {
      return room.alias();
    }
  }

  /** The operator joins a room, or makes itself an admin there. */
  record Prepare(RoomStep.Kind kind, String roomId, String name) implements RoomWrite {
    @Override
    public Stage stage() {
      return Stage.PREPARE;
    }
  }

  /** Sends a state event, to the room or to one of its parents. */
  record SetState(String roomId, StateEvent event, Difference change) implements RoomWrite {
    @Override
    public Stage stage() {
      return switch (change.field()) {
        case JOIN_RULE, HISTORY_VISIBILITY, ENCRYPTED -> Stage.GUARD;
        case AVATAR -> Stage.AVATAR;
        default -> Stage.DESCRIBE;
      };
    }

    @Override
    public Optional<Difference> difference() {
      return Optional.of(change);
    }
  }

  /** Changes a membership: to JOINED, to INVITED, or with a kick to ABSENT. */
  record Move(String roomId, UserId user, Presence from, Presence to) implements RoomWrite {
    @Override
    public Stage stage() {
      return switch (to) {
        case JOINED -> Stage.ADMIT;
        case INVITED -> Stage.INVITE;
        default -> Stage.REMOVE;
      };
    }

    @Override
    public Optional<Difference> difference() {
      return Optional.of(
          new Difference(
              to == Presence.ABSENT ? Field.UNLISTED : Field.MEMBERS, words(to), words(from)));
    }

    private String words(Presence presence) {
      return user + " " + presence.name().toLowerCase(Locale.ROOT);
    }
  }

  /** Changes a level. Those of one stage and room are written as one event. */
  record Level(String roomId, UserId user, long from, long to) implements RoomWrite {
    @Override
    public Stage stage() {
      return to < from ? Stage.DEMOTE : Stage.PROMOTE;
    }

    @Override
    public Optional<Difference> difference() {
      return Optional.of(
          new Difference(
              to < from ? Field.UNLISTED : Field.MEMBERS,
              user + " at level " + to,
              user + " at level " + from));
    }
  }

  /** Whose place or level it concerns. */
  static Optional<UserId> userOf(RoomWrite step) {
    if (step instanceof Move move) {
      return Optional.of(move.user());
    }
    return step instanceof Level level ? Optional.of(level.user()) : Optional.empty();
  }

  default boolean takesAway() {
    return stage() == Stage.DEMOTE || stage() == Stage.REMOVE;
  }
}
