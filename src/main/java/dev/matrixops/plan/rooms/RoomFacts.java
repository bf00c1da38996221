package dev.matrixops.plan.rooms;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What is known about the rooms of one account.
 *
 * @param lookups by alias and by ID
 * @param fresh false if the sweep's reads are among them, which can show only that all is in order
 * @param announcing whether Synapse was announcing a new profile right before these were read
 */
public record RoomFacts(Map<String, RoomLookup> lookups, boolean fresh, boolean announcing) {
  public static RoomFacts of(Map<String, RoomLookup> lookups) {
    return new RoomFacts(lookups, true, false);
  }

  public RoomLookup get(String name) {
    return lookups.getOrDefault(name, new RoomLookup.NoRoom());
  }

  /** The rooms whose reads were not waited for. */
  public List<RoomLookup.Unread> slow() {
    return lookups.values().stream()
        .flatMap(
            lookup ->
                lookup instanceof RoomLookup.Unread unread && unread.slow()
                    ? Stream.of(unread)
                    : Stream.empty())
        .distinct()
        .toList();
  }

  /** The same with another state of one room, under all of its names. */
  public RoomFacts with(String roomId, RoomLookup now) {
    Map<String, RoomLookup> changed = new HashMap<>(lookups);
    changed.replaceAll(
        (name, old) ->
            old.state().filter(room -> room.id().equals(roomId)).isPresent() ? now : old);
    return new RoomFacts(changed, fresh, announcing);
  }

  public RoomFacts announcing(boolean now) {
    return new RoomFacts(lookups, fresh, now);
  }
}
