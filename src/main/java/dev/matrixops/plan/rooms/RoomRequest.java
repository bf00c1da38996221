package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one MatrixUser asks of rooms, and on what terms.
 *
 * @param placements what the operator has done for it so far
 */
public record RoomRequest(
    UserId id,
    List<MatrixUserSpec.Room> entries,
    List<Placement> placements,
    RoomPolicy policy,
    UserId operator) {
  public static RoomRequest of(MatrixUser user, Access.Granted access, UserId operator) {
    return new RoomRequest(
        access.id(),
        requireNonNullElse(user.spec().rooms(), List.of()),
        requireNonNullElse(user.status().rooms(), List.of()),
        RoomPolicy.of(access.rules(), access.grant()),
        operator);
  }

  /**
   * Looks for each room that a plan needs. Earlier and later versions matter only where something
   * may be taken away.
   */
  public Map<String, RoomLookup> lookUp(Function<String, RoomLookup> reader) {
    Map<String, RoomLookup> found = new HashMap<>();
    Function<String, RoomLookup> noting = name -> found.computeIfAbsent(name, reader);
    List<String> followed = new ArrayList<>();
    if (policy.permitsAny()) {
      for (MatrixUserSpec.Room entry : entries) {
        RoomLookup lookup = noting.apply(entry.room());
        lookup.state().ifPresent(room -> found.put(room.id(), lookup));
        if (restricts(entry)) {
          followed.add(entry.room());
        }
      }
    }
    if (!policy.managed().isEmpty()) {
      Set<String> listed =
          entries.stream()
              .flatMap(entry -> Stream.ofNullable(found.get(entry.room())))
              .flatMap(lookup -> lookup.state().stream())
              .map(RoomState::id)
              .collect(Collectors.toSet());
      placements.stream()
          .map(Placement::roomId)
          .filter(id -> !listed.contains(id))
          .forEach(followed::add);
    }
    for (String name : followed) {
      if (noting.apply(name) instanceof RoomLookup.Found room) {
        Upgrades.of(room, noting);
      }
    }
    return found;
  }

  /** Whether the account may have to lose a room or power, as far as can be told without a look. */
  public boolean mayRestrict() {
    return !placements.isEmpty() || entries.stream().anyMatch(RoomRequest::restricts);
  }

  public boolean keepsOut() {
    return entries.stream()
        .anyMatch(entry -> entry.membership() == MatrixUserSpec.Membership.LEAVE);
  }

  private static boolean restricts(MatrixUserSpec.Room entry) {
    return entry.membership() == MatrixUserSpec.Membership.LEAVE || entry.powerLevel() != null;
  }

  public RoomRequest with(List<Placement> changed) {
    return new RoomRequest(id, entries, changed, policy, operator);
  }

  boolean lists(String name) {
    return entries.stream().anyMatch(entry -> entry.room().equals(name));
  }
}
