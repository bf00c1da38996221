package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.matrixops.api.AccountStatus.Drift;
import dev.matrixops.api.AccountStatus.LastDrift;
import dev.matrixops.api.MatrixUserStatus.Origin;
import dev.matrixops.api.MatrixUserStatus.UploadedAvatar;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator knows about a room. Nothing in it grows with the room's members. */
public record MatrixRoomStatus(
    @JsonPropertyDescription("The room's ID. After an upgrade it is that of the new room.")
        @Nullable String roomId,
    @JsonPropertyDescription(
            "Whether this resource created the room or took it over. Absent unless it manages the"
                + " room.")
        @Nullable Origin origin,
    @JsonPropertyDescription("How many have joined, apart from the operator.")
        @Nullable Long members,
    @JsonPropertyDescription("How many have a place or a level that nothing declares.")
        @Nullable Long unlistedCount,
    @JsonPropertyDescription(
            "The first 50 accounts that have a place or a level that nothing declares,"
                + " sorted.")
        @Nullable List<String> unlisted,
    @JsonPropertyDescription("Present while removals wait for approval.")
        @Nullable RemovalHold removalHold,
    @JsonPropertyDescription("Where the image of spec.avatar was uploaded to.")
        @Nullable UploadedAvatar avatar,
    @JsonPropertyDescription("The first 50 differences that are not being repaired.")
        @Nullable List<Drift> drift,
    @JsonPropertyDescription("The latest difference that somebody else caused.")
        @Nullable LastDrift lastDrift,
    @JsonPropertyDescription(
            "The last value of the reconcile-requested-at annotation that was acted on.")
        @Nullable String lastHandledReconcileAt,
    @JsonPropertyDescription("The generation that this status describes.")
        @Nullable Long observedGeneration,
    @JsonPropertyDescription("Ready, and Reconciling or Stalled when one applies.")
        @Nullable List<Condition> conditions)
    implements ResourceStatus {
  public static final MatrixRoomStatus EMPTY =
      new MatrixRoomStatus(null, null, null, null, null, null, null, null, null, null, null, null);
}
