package dev.matrixops.controller.rooms;

import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.queue.KeyLocks;
import java.time.Clock;
import java.util.List;

/**
 * What the passes of one homeserver share about rooms.
 *
 * @param locks by room ID, for all homeservers, as two of them may be one server
 */
record Desk(RoomCache cache, LevelQueue levels, Pace pace, KeyLocks locks, Clock clock) {
  /** The room as it is at this moment. */
  RoomLookup look(Connection connection, String roomId) {
    return cache
        .survey(connection.backend().synapse(), connection.server().admin(), clock.instant())
        .look(roomId);
  }

  /** For a write that rests on what other accounts are in the room, such as its last admin. */
  void exclusively(String roomId, Runnable work) {
    locks.holding(
        List.of(roomId),
        () -> {
          work.run();
          return roomId;
        });
  }
}
