package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.plan.Glob;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.room.RoomState;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** Which rooms a namespace may name, and what the operator may do to get into them. */
public record RoomPolicy(List<String> managed, boolean takesAdmin, Grant grant) {
  public static RoomPolicy of(HomeserverRules rules, Grant grant) {
    return new RoomPolicy(
        requireNonNullElse(rules.spec().managedRooms(), List.of()),
        Boolean.TRUE.equals(rules.spec().takeRoomAdmin()),
        grant);
  }

  public boolean manages(RoomState room) {
    return managed.stream().anyMatch(pattern -> matches(pattern, room));
  }

  /** False when there is no point in looking for any room. */
  boolean permitsAny() {
    return !managed.isEmpty() && (grant.trusted() || !grant.rooms().isEmpty());
  }

  /** The highest level that the namespace may give there. Empty if it may not name the room. */
  OptionalLong ceiling(RoomState room) {
    if (!manages(room)) {
      return OptionalLong.empty();
    }
    return grant.trusted()
        ? OptionalLong.of(Long.MAX_VALUE)
        : grant.rooms().entrySet().stream()
            .filter(granted -> matches(granted.getKey(), room))
            .mapToLong(Map.Entry::getValue)
            .max();
  }

  /** Any member can point an alias at a room, so only the canonical one says what the room is. */
  private static boolean matches(String pattern, RoomState room) {
    return Glob.matches(pattern, room.id())
        || room.alias().filter(alias -> Glob.matches(pattern, alias)).isPresent();
  }
}
