package dev.matrixops.plan.directory;

import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.RemovalLimit;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What one read of a directory calls for.
 *
 * @param stated what rests on the directory's word alone
 * @param complete the same, with what rests on an absence too
 * @param absence present if those differ, for the removal limit to judge
 * @param skipped each entry with its reason, sorted
 * @param refusal a part of the spec that cannot be met, and holds up nothing else
 * @param lingering present while the MatrixUser of a leaver does not offboard the account
 */
public record DirectoryPlan(
    Writes stated,
    Writes complete,
    Optional<RemovalLimit.Batch> absence,
    List<String> skipped,
    Optional<Refusal> refusal,
    Optional<Refusal> lingering) {
  /** Writes, in their order, and how many people and leavers there are after them. */
  public record Writes(List<UserWrite> all, long people, long leavers) {}

  /** The writes that wait while the absence is held. */
  public List<UserWrite> held() {
    Set<UserWrite> sent = Set.copyOf(stated.all());
    return complete.all().stream().filter(write -> !sent.contains(write)).toList();
  }
}
