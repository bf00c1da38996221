package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the last complete read of a directory found. Nothing in it grows with the directory. */
public record MatrixDirectoryStatus(
    @JsonPropertyDescription("How many of its people are to have a usable account.")
        @Nullable Long people,
    @JsonPropertyDescription("How many people are offboarded, because they are disabled or gone.")
        @Nullable Long leavers,
    @JsonPropertyDescription("How many entries were skipped.") @Nullable Long skippedCount,
    @JsonPropertyDescription("The first 50 entries that were skipped, each with the reason.")
        @Nullable List<String> skipped,
    @JsonPropertyDescription("How many writes are only observed, or wait for approval.")
        @Nullable Long pendingCount,
    @JsonPropertyDescription(
            "The first 50 writes that are only observed or wait for approval, with those"
                + " that take access away first.")
        @Nullable List<String> pending,
    @JsonPropertyDescription("Present while removals wait for approval.")
        @Nullable RemovalHold removalHold,
    @JsonPropertyDescription(
            "The last value of the reconcile-requested-at annotation that was acted on.")
        @Nullable String lastHandledReconcileAt,
    @JsonPropertyDescription("The generation that this status describes.")
        @Nullable Long observedGeneration,
    @JsonPropertyDescription("Ready, and Reconciling or Stalled when one applies.")
        @Nullable List<Condition> conditions)
    implements ResourceStatus {
  public static final MatrixDirectoryStatus EMPTY =
      new MatrixDirectoryStatus(null, null, null, null, null, null, null, null, null, null);
}
