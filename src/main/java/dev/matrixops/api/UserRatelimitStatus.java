package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator knows about an override. */
public record UserRatelimitStatus(
    @JsonPropertyDescription("The full ID of the account.") @Nullable String userId,
    @JsonPropertyDescription(
            "Whether this is the one UserRatelimit that may write the account's override.")
        @Nullable Boolean holdsAccount,
    @JsonPropertyDescription("The differences that are not being repaired.")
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
    implements AccountStatus {

  public static final UserRatelimitStatus EMPTY =
      new UserRatelimitStatus(null, null, null, null, null, null, null);
}
