package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.plan.Glob;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.room.RoomState;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Predicate;

/** Which rooms a namespace may name, and what the operator may do to get into them. */
public record RoomPolicy(List<String> managed, boolean takesAdmin, Grant grant) {
  public static RoomPolicy of(HomeserverRules rules, Grant grant) {
    return new RoomPolicy(
        requireNonNullElse(rules.spec().managedRooms(), List.of()),
        Boolean.TRUE.equals(rules.spec().takeRoomAdmin()),
        grant);
  }

  /** The same for another namespace. */
  public RoomPolicy with(Grant other) {
    return new RoomPolicy(managed, takesAdmin, other);
  }

  public boolean manages(RoomState room) {
    return managed.stream().anyMatch(pattern -> matches(pattern, room));
  }

  /** Whether this alias or ID would make a room a managed one. */
  public boolean manages(String name) {
    return managed.stream().anyMatch(pattern -> Glob.matches(pattern, name));
  }

  /** False when there is no point in looking for any room. */
  public boolean permitsAny() {
    return !managed.isEmpty() && (grant.trusted() || !grant.rooms().isEmpty());
  }

  /** The highest level that the namespace may give there. Empty if it may not name the room. */
  public OptionalLong ceiling(RoomState room) {
    return ceiling(pattern -> matches(pattern, room));
  }

  /** The same for a room that has, or will have, this canonical alias. */
  public OptionalLong ceiling(String alias) {
    return ceiling(pattern -> Glob.matches(pattern, alias));
  }

  private OptionalLong ceiling(Predicate<String> fits) {
    if (managed.stream().noneMatch(fits)) {
      return OptionalLong.empty();
    }
    return grant.trusted()
        ? OptionalLong.of(Long.MAX_VALUE)
        : grant.rooms().entrySet().stream()
            .filter(granted -> fits.test(granted.getKey()))
            .mapToLong(Map.Entry::getValue)
            .max();
  }

  /** Any member can point an alias at a room, so only the canonical one says what the room is. */
  private static boolean matches(String pattern, RoomState room) {
    return Glob.matches(pattern, room.id())
        || room.alias().filter(alias -> Glob.matches(pattern, alias)).isPresent();
  }
}
