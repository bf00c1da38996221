package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.pass.Access;
import java.util.List;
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

  /** The aliases and IDs that a plan needs a {@link RoomLookup} of. */
  public List<String> names() {
    return Stream.concat(
            entries.stream().map(MatrixUserSpec.Room::room).filter(any -> policy.permitsAny()),
            placements.stream().map(Placement::roomId).filter(any -> !policy.managed().isEmpty()))
        .distinct()
        .toList();
  }

  /** Whether the account may have to lose a room or power, as far as can be told without a look. */
  public boolean mayRestrict() {
    return entries.stream()
            .anyMatch(
                entry ->
                    entry.membership() == MatrixUserSpec.Membership.LEAVE
                        || entry.powerLevel() != null)
        || placements.stream().anyMatch(placement -> !lists(placement.room()));
  }

  public RoomRequest with(List<Placement> changed) {
    return new RoomRequest(id, entries, changed, policy, operator);
  }

  boolean lists(String name) {
    return entries.stream().anyMatch(entry -> entry.room().equals(name));
  }
}
