package dev.matrixops.export;

import dev.matrixops.account.UserId;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomState;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Describes the rooms of an account as entries of {@code spec.rooms}.
 *
 * @param policy empty when the MatrixHomeserver is not known, so that every room counts
 */
record RoomEntries(Synapse synapse, RoomReader rooms, Optional<RoomPolicy> policy) {
  /** Sorted by name. A room that an upgrade has replaced is left out, as no spec may name it. */
  List<Map<String, Object>> of(UserId id) {
    return synapse.activity().joinedRooms(id).stream()
        .flatMap(roomId -> read(roomId).stream())
        .filter(room -> room.lineage().successor().isEmpty())
        .filter(room -> policy.map(rules -> rules.manages(room)).orElse(true))
        .sorted(Comparator.comparing(RoomEntries::name))
        .map(room -> entry(id, room))
        .toList();
  }

  /** An export that lacked a room without saying so would be taken for complete. */
  private Optional<RoomState> read(String roomId) {
    RoomLookup lookup = rooms.look(roomId);
    if (lookup instanceof RoomLookup.Unread unread) {
      throw new SynapseException(new SynapseFailure.Broken(unread.why().message()));
    }
    return lookup.state();
  }

  private static Map<String, Object> entry(UserId id, RoomState room) {
    Map<String, Object> entry = new LinkedHashMap<>(Map.of("room", name(room)));
    long level = room.power().of(id);
    if (level != room.power().usersDefault() && level != Power.UNLIMITED) {
      entry.put("powerLevel", level);
    }
    return entry;
  }

  private static String name(RoomState room) {
    return room.alias().orElse(room.id());
  }
}
