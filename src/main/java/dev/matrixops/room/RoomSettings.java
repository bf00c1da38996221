package dev.matrixops.room;

import java.util.Map;
import java.util.Set;

/**
 * The state of a room, apart from its members and their levels.
 *
 * @param version 0 if it is no number
 * @param mark the UID of the MatrixRoom for which it was created, or nothing
 * @param parents the IDs of the spaces that it names
 * @param children the IDs of the rooms that it lists
 * @param eventLevels what it takes to send each type of state event; the empty name has the
 *     default. Empty if the room has no power levels.
 */
public record RoomSettings(
    int version,
    boolean space,
    String creator,
    String mark,
    Map<Setting, String> values,
    Set<String> parents,
    Set<String> children,
    Map<String, Long> eventLevels) {
  /** The key of the mark in the content of the creation event. */
  public static final String MARK = "dev.matrixops.resource";

  public static final RoomSettings NONE =
      new RoomSettings(0, false, "", "", Map.of(), Set.of(), Set.of(), Map.of());

  private static final long STATE_DEFAULT = 50;

  /** Empty if it is not set. */
  public String get(Setting setting) {
    return values.getOrDefault(setting, "");
  }

  public long levelFor(String eventType) {
    return eventLevels.getOrDefault(eventType, eventLevels.getOrDefault("", STATE_DEFAULT));
  }

  /** Synapse writes them in the last step of a creation. */
  public boolean hasLevels() {
    return !eventLevels.isEmpty();
  }

  public boolean creatorsOutrank() {
    return version >= 12;
  }
}
