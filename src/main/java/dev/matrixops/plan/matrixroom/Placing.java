package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.room.RoomState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The room that a MatrixRoom means.
 *
 * @param versions the room and those that it has replaced, oldest first
 * @param ceiling the highest level that the namespace may give there
 */
public record Placing(List<RoomLookup.Found> versions, long ceiling) {
  /** Stands for the UID of a resource where no cluster tells it. */
  public static final String ANY_UID = "unknown";

  public RoomLookup.Found room() {
    return versions.get(versions.size() - 1);
  }

  List<RoomLookup.Found> older() {
    return versions.subList(0, versions.size() - 1);
  }

  public List<RoomState> states() {
    return versions.stream().map(RoomLookup.Found::room).toList();
  }

  boolean includes(@Nullable String roomId) {
    return versions.stream().anyMatch(version -> version.room().id().equals(roomId));
  }

  /** Whether it was made for this resource. An alias alone proves nothing. */
  boolean isMarkedFor(MatrixRoom resource, UserId operator) {
    return states().stream()
        .map(RoomState::settings)
        .anyMatch(
            settings ->
                isMark(settings.mark(), resource)
                    && settings.creator().equals(operator.toString()));
  }

  private static boolean isMark(String mark, MatrixRoom resource) {
    String uid = resource.getMetadata().getUid();
    return !mark.isEmpty() && (mark.equals(uid) || ANY_UID.equals(uid));
  }
}
