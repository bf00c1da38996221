package dev.matrixops.controller.matrixroom;

import dev.matrixops.api.MatrixRoom;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The memory of each MatrixRoom, by its UID. Thread-safe. */
final class RoomMemories {
  private final Map<String, RoomMemory> memories = new ConcurrentHashMap<>();

  /** An edit comes with edits of MatrixUsers, so what was unlisted before it proves nothing. */
  RoomMemory of(MatrixRoom room) {
    return memories.compute(
        room.getMetadata().getUid(),
        (uid, old) ->
            old != null && old.generation >= room.generation()
                ? old
                : new RoomMemory(room.generation()));
  }

  void forget(MatrixRoom room) {
    memories.remove(room.getMetadata().getUid());
  }
}
