package dev.matrixops.room;

import dev.matrixops.account.UserId;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Who may do what in a room.
 *
 * @param users the levels that are spelt out, by user ID
 * @param creators those who outrank every level, as they do from room version 12 on
 * @param toChange the level that it takes to change levels
 */
public record Power(
    Map<String, Long> users,
    Set<String> creators,
    long usersDefault,
    long toInvite,
    long toKick,
    long toChange) {
  /** The level of a creator. */
  public static final long UNLIMITED = Long.MAX_VALUE;

  public long of(UserId user) {
    return of(user.toString());
  }

  long of(String user) {
    return creators.contains(user) ? UNLIMITED : users.getOrDefault(user, usersDefault);
  }

  Power with(UserId user, long level) {
    Map<String, Long> changed = new HashMap<>(users);
    changed.put(user.toString(), level);
    return new Power(changed, creators, usersDefault, toInvite, toKick, toChange);
  }
}
