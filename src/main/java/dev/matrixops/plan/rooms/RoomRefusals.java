package dev.matrixops.plan.rooms;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The words for what stands in the way in a room. Each names the room and the way out. */
public final class RoomRefusals {
  private static final String REVOCABLE_ONLY =
      ", as it gives no level that it could not take back. ";

  private RoomRefusals() {}

  /** Empty for a room that was found. */
  static Optional<Refusal> unseen(String name, RoomLookup lookup) {
    if (lookup instanceof RoomLookup.NoAlias) {
      return Optional.of(
          new Refusal(
              Reason.ROOM_NOT_FOUND,
              "No room has the alias " + name + ". Create it, or correct spec.rooms."));
    }
    if (lookup instanceof RoomLookup.NoRoom) {
      return Optional.of(
          new Refusal(
              Reason.ROOM_NOT_FOUND,
              "Nobody on this homeserver is in "
                  + name
                  + ". If it is on another server, have somebody here join it first; otherwise"
                  + " correct spec.rooms."));
    }
    return lookup instanceof RoomLookup.Unread unread
        ? Optional.of(unread.why())
        : Optional.empty();
  }

  /** A tenant is not told which of the two lists lacks the room. */
  public static Refusal unmanaged(String name, RoomPolicy policy) {
    return notPermitted(
        policy.grant().trusted()
            ? name
                + " is not a managed room. Add its ID or its canonical alias to spec.managedRooms"
                + " of the MatrixHomeserver."
            : "This namespace may not name "
                + name
                + ". Ask the owner of the MatrixHomeserver to review spec.managedRooms and"
                + " spec.tenants[].rooms.");
  }

  static Refusal upgraded(String name, String successor) {
    return notPermitted(
        name
            + " has been upgraded, and goes on as "
            + successor
            + ". Name that room in spec.rooms, or move the alias there.");
  }

  static Refusal contradictory(List<String> names) {
    return new Refusal(
        Reason.INVALID_SPEC,
        "spec.rooms says different things about one room, as "
            + String.join(" and ", names)
            + ". Keep one entry.");
  }

  static Refusal unknownMembership(String name) {
    return new Refusal(
        Reason.INVALID_SPEC,
        "The membership for "
            + name
            + " has a value that this version does not know. Upgrade the operator, or choose"
            + " another.");
  }

  static Refusal aboveCeiling(String name, long ceiling) {
    return notPermitted(
        "This namespace may give no level above "
            + ceiling
            + " in "
            + name
            + ". Lower powerLevel, or ask the owner of the MatrixHomeserver to raise"
            + " spec.tenants[].maxPowerLevel.");
  }

  static Refusal unfit(UserId user, String name, Field flag) {
    return notPermitted(
        user
            + " is "
            + flag
            + ", so it gets no place or power in "
            + name
            + ". Set spec."
            + flag
            + " to false to lift that, or to true to accept it.");
  }

  static Refusal banned(UserId user, String name) {
    return notPermitted(
        user
            + " is banned from "
            + name
            + ", and the operator lifts no ban. Have a moderator lift it, or take the room out of"
            + " spec.rooms.");
  }

  public static Refusal notTaken(RoomStep step) {
    return new Refusal(
        Reason.REJECTED,
        "Synapse accepted "
            + step.words()
            + ", but the room does not show it. See its log for a module that overrides it.");
  }

  public static Refusal unconfirmed(RoomStep step) {
    return new Refusal(
        Reason.PROGRESSING,
        "The last look before " + step.words() + " got no answer. That is tried again.",
        Optional.of(Duration.ZERO));
  }

  static Refusal announcing(UserId user, String name) {
    return new Refusal(
        Reason.PROGRESSING,
        "Synapse is still announcing a new profile of "
            + user
            + ", which can bring it back into "
            + name
            + ". The operator looks again when that is over.",
        Optional.of(Duration.ZERO));
  }

  static Refusal lastAdmin(UserId user, String name) {
    return notPermitted(
        user
            + " is the last admin of "
            + name
            + ", and is neither removed nor demoted. Make another member an admin first.");
  }

  static Refusal creator(UserId user, String name, RoomStep step) {
    return notPermitted(
        user
            + " created "
            + name
            + ", and in its room version a creator outranks everybody for good. "
            + (step.isLevel()
                ? "Leave powerLevel out."
                : "Only the account itself can leave, or a deactivation take it out."));
  }

  static Refusal powerless(UserId user, RoomStep step, OperatorAccess operatorAccess, long needed) {
    String task =
        switch (step.kind()) {
          case JOIN -> "put " + user + " into ";
          case REMOVE -> "remove " + user + " from ";
          default -> "give " + user + " level " + step.to() + " in ";
        };
    return notPermitted(
        "The operator cannot "
            + task
            + step.name()
            + beyondEverybody(step, operatorAccess)
                .orElseGet(() -> invitation(step, operatorAccess, needed)));
  }

  /** Where no member could lift the operator high enough, to ask for that would be no way out. */
  private static Optional<String> beyondEverybody(RoomStep step, OperatorAccess operatorAccess) {
    long highest = Math.max(operatorAccess.found().room().highestLevel(), operatorAccess.level());
    if (step.kind() == RoomStep.Kind.JOIN || Math.max(step.from(), step.to()) < highest) {
      return Optional.empty();
    }
    if (step.restricts()) {
      return Optional.of(
          ", as nobody there outranks it. Only the account itself can "
              + (step.isLevel() ? "step down." : "leave."));
    }
    return Optional.of(
        REVOCABLE_ONLY
            + "Lower powerLevel to "
            + (highest - 1)
            + " or less, or have an admin of the room give the level.");
  }

  private static String invitation(RoomStep step, OperatorAccess operatorAccess, long needed) {
    return (step.isLevel() && needed == step.to() + 1 ? REVOCABLE_ONLY : ". ")
        + operatorAccess.remedy(needed);
  }

  private static Refusal notPermitted(String message) {
    return new Refusal(Reason.ROOM_NOT_PERMITTED, message);
  }
}
