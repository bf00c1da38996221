package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator knows about a homeserver. */
public record MatrixHomeserverStatus(
    @JsonPropertyDescription("The part of user IDs after the colon, as Synapse reports it.")
        @Nullable String serverName,
    @JsonPropertyDescription("Synapse's version.") @Nullable String version,
    @JsonPropertyDescription("The account that the operator acts as.") @Nullable String adminUserId,
    @JsonPropertyDescription("Synapse, or MAS when it delegates to Matrix Authentication Service.")
        @Nullable String authentication,
    @JsonPropertyDescription("Active admins whose admin flag no MatrixUser declares.")
        @Nullable UnmanagedAdmins unmanagedAdmins,
    @JsonPropertyDescription(
            "What counts against deactivationLimit. An entry stops counting after an hour.")
        @Nullable List<Deactivation> recentDeactivations,
    @JsonPropertyDescription(
            "The last 32 values of the approve-deactivations annotation, oldest first. One that"
                + " comes back approves nothing.")
        @Nullable List<String> approvals,
    @JsonPropertyDescription(
            "The last value of the reconcile-requested-at annotation that was acted on.")
        @Nullable String lastHandledReconcileAt,
    @JsonPropertyDescription("The generation that this status describes.")
        @Nullable Long observedGeneration,
    @JsonPropertyDescription("Ready, and Reconciling or Stalled when one applies.")
        @Nullable List<Condition> conditions)
    implements ResourceStatus {

  public static final MatrixHomeserverStatus EMPTY =
      new MatrixHomeserverStatus(null, null, null, null, null, null, null, null, null, null);

  /** Admins that Git does not know. */
  public record UnmanagedAdmins(
      @JsonPropertyDescription("How many there are.") long count,
      @JsonPropertyDescription("The first 50 of them, sorted.") List<String> userIds) {}

  /** One use of the deactivation limit. */
  public record Deactivation(
      @JsonPropertyDescription("The account.") String userId,
      @JsonPropertyDescription("Whether it was an erasure.") boolean erase,
      @JsonPropertyDescription("When it was let through.") String time) {}
}
