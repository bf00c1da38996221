package dev.matrixops.plan.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.plan.rooms.RoomStep.Kind;
import dev.matrixops.room.RoomState.Presence;
import java.util.Optional;
import java.util.Set;

/** How the operator's own account stands in a room. */
public record OperatorAccess(RoomLookup.Found found, UserId operator, boolean takesAdmin) {
  /** What makes it a member with at least this level. Empty if nothing that it may do would. */
  public Optional<Set<Kind>> wayTo(long needed) {
    boolean inside = presence() == Presence.JOINED;
    if (canEnter() && level() >= needed) {
      return Optional.of(inside ? Set.of() : Set.of(Kind.ENTER));
    }
    // make_room_admin sets the level that it lends even if that is a demotion.
    boolean helps =
        takesAdmin
            && presence() != Presence.BANNED
            && found.room().lendableLevel(operator.serverName()).stream()
                .anyMatch(lent -> lent >= Math.max(needed, level()));
    return helps
        ? Optional.of(inside ? Set.of(Kind.TAKE_ADMIN) : Set.of(Kind.TAKE_ADMIN, Kind.ENTER))
        : Optional.empty();
  }

  boolean canEnter() {
    return switch (presence()) {
      case JOINED, INVITED -> true;
      case BANNED -> false;
      case KNOCKING, ABSENT -> found.admitsOperator();
    };
  }

  Presence presence() {
    return found.room().presence(operator);
  }

  long level() {
    return found.room().power().of(operator);
  }

  /** What a person can do so that it has this level there. */
  public String remedy(long needed) {
    String promotion = "power level " + needed + " or more";
    String remedy =
        canEnter()
            ? "Give " + operator + " " + promotion + " there"
            : (presence() == Presence.BANNED ? "Unban and invite " : "Invite ")
                + operator
                + (level() < needed ? " and give it " + promotion : "");
    boolean takingHelps = new OperatorAccess(found, operator, true).wayTo(needed).isPresent();
    return remedy + (takingHelps ? ", or set spec.takeRoomAdmin on the MatrixHomeserver." : ".");
  }
}
