package dev.matrixops.plan.pass;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.plan.Grant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A MatrixRoom that has an account among its members.
 *
 * @param grant what the MatrixRoom's namespace may do
 */
public record Listing(MatrixRoom room, Optional<Long> level, Grant grant) {
  /** The entries of the room's members that stand for this account. */
  public static Stream<MatrixRoomSpec.Member> entries(
      MatrixRoom room, UserId id, Set<String> groups) {
    return requireNonNullElse(room.spec().members(), List.<MatrixRoomSpec.Member>of()).stream()
        .filter(
            entry ->
                entry.user() != null
                    ? UserId.of(entry.user(), id.serverName()).equals(id)
                    : entry.group() != null && groups.contains(entry.group()));
  }

  /** The groups of a MatrixUser that count in this room. A tenant's count only in its own rooms. */
  public static Set<String> groups(MatrixUser user, MatrixRoom room) {
    String namespace = Name.of(user).namespace();
    boolean counts =
        user.homeserver().equals(room.homeserver())
            && !user.isMarkedForDeletion()
            && (namespace.equals(Name.of(room).namespace())
                || namespace.equals(room.homeserver().namespace()));
    return counts && user.spec().groups() != null ? Set.copyOf(user.spec().groups()) : Set.of();
  }

  public static Optional<Long> highest(List<MatrixRoomSpec.Member> entries) {
    return entries.stream()
        .flatMap(entry -> Stream.ofNullable(entry.powerLevel()))
        .max(Comparator.naturalOrder());
  }
}
