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
        @Nullable List<Condition> conditions,
    @JsonPropertyDescription(
            "Tells this Synapse from another with the same server name. It is read only when"
                + " another MatrixHomeserver has that name.")
        @Nullable String serverFingerprint,
    @JsonPropertyDescription("The account that the operator acted as before adminUserId.")
        @Nullable FormerAdmin formerAdmin,
    @JsonPropertyDescription(
            "What counts against removalLimit. An entry stops counting after an hour.")
        @Nullable List<Removal> recentRemovals,
    @JsonPropertyDescription("The same as approvals, for the approve-removals annotation.")
        @Nullable List<String> removalApprovals,
    @JsonPropertyDescription(
            "The last 1,000 accounts that the deletion policy Offboard has locked. A new MatrixUser"
                + " lifts such a lock.")
        @Nullable List<String> offboardingLocks,
    @JsonPropertyDescription("The account whose rate limit the operator has lifted for itself.")
        @Nullable String rateLimitLiftedFor,
    @JsonPropertyDescription(
            "The last value of the rotate-credentials annotation that was acted on.")
        @Nullable String lastHandledRotation)
    implements ResourceStatus {

  public static final MatrixHomeserverStatus EMPTY =
      new MatrixHomeserverStatus(null, null, null, null, null, null, null, null, null, null);

  public MatrixHomeserverStatus(
      @Nullable String serverName,
      @Nullable String version,
      @Nullable String adminUserId,
      @Nullable String authentication,
      @Nullable UnmanagedAdmins unmanagedAdmins,
      @Nullable List<Deactivation> recentDeactivations,
      @Nullable List<String> approvals,
      @Nullable String lastHandledReconcileAt,
      @Nullable Long observedGeneration,
      @Nullable List<Condition> conditions,
      @Nullable String serverFingerprint,
      @Nullable FormerAdmin formerAdmin) {
    this(
        serverName,
        version,
        adminUserId,
        authentication,
        unmanagedAdmins,
        recentDeactivations,
        approvals,
        lastHandledReconcileAt,
        observedGeneration,
        conditions,
        serverFingerprint,
        formerAdmin,
        null,
        null,
        null,
        null,
        null);
  }

  public MatrixHomeserverStatus(
      @Nullable String serverName,
      @Nullable String version,
      @Nullable String adminUserId,
      @Nullable String authentication,
      @Nullable UnmanagedAdmins unmanagedAdmins,
      @Nullable List<Deactivation> recentDeactivations,
      @Nullable List<String> approvals,
      @Nullable String lastHandledReconcileAt,
      @Nullable Long observedGeneration,
      @Nullable List<Condition> conditions) {
    this(
        serverName,
        version,
        adminUserId,
        authentication,
        unmanagedAdmins,
        recentDeactivations,
        approvals,
        lastHandledReconcileAt,
        observedGeneration,
        conditions,
        null,
        null);
  }

  /** An admin that the operator no longer acts as. */
  public record FormerAdmin(
      @JsonPropertyDescription("The account.") String userId,
      @JsonPropertyDescription(
              "Whether it minted the token that the operator now works with, which would end with"
                  + " it.")
          boolean ownsToken) {}

  /** Admins that Git does not know. */
  public record UnmanagedAdmins(
      @JsonPropertyDescription("How many there are.") long count,
      @JsonPropertyDescription("The first 50 of them, sorted.") List<String> userIds) {}

  /** One use of the deactivation limit. */
  public record Deactivation(
      @JsonPropertyDescription("The account.") String userId,
      @JsonPropertyDescription("Whether it was an erasure.") boolean erase,
      @JsonPropertyDescription("When it was let through.") String time) {}

  /** One use of the removal limit. */
  public record Removal(
      @JsonPropertyDescription("The account.") String userId,
      @JsonPropertyDescription("When it was let through.") String time) {}
}
