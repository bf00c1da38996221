package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.Upgrades;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.room.MemberAccount;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * What is known about a MatrixRoom's room, and around it.
 *
 * @param rooms looks for one by its alias or ID
 * @param accounts the local accounts that have been read. Any other is taken to be an ordinary one.
 * @param avatar empty until the image has been read
 * @param newVersion the version that a new room would get
 */
public record RoomEvidence(
    Function<String, RoomLookup> rooms,
    Function<UserId, Optional<MemberAccount>> accounts,
    Optional<UserFacts.Avatar> avatar,
    int newVersion) {
  /** For whoever does not plan beyond a creation. */
  public static final int ANY_VERSION = 12;

  MemberAccount account(UserId id) {
    return accounts.apply(id).orElse(MemberAccount.ORDINARY);
  }

  /** The room that goes on from this one. */
  RoomLookup.Found latest(RoomLookup.Found room) {
    if (room.room().lineage().successor().isEmpty()) {
      return room;
    }
    List<RoomLookup.Found> versions = Upgrades.of(room, rooms).versions();
    return versions.get(versions.size() - 1);
  }
}
