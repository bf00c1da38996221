package dev.matrixops.controller.rooms;

import dev.matrixops.controller.homeserver.BriefLocks;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.rooms.RoomLookup;
import java.time.Clock;
import java.util.function.BooleanSupplier;

/**
 * What the passes of one homeserver share about rooms.
 *
 * @param locks for a write that rests on what other accounts are in the room, such as its last
 *     admin
 * @param managed all managed rooms, as the offboarded accounts are checked against them
 */
record SharedRooms(
    RoomCache cache,
    LevelQueue levels,
    RateLimits limits,
    BriefLocks locks,
    RoomCache managed,
    Clock clock) {
  /** The room as it is at this moment. */
  RoomLookup look(Connection connection, String roomId, BooleanSupplier impatient) {
    return connection
        .rooms(cache, clock.instant(), RoomReader.Patience.until(impatient))
        .look(roomId);
  }
}
