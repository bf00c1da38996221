package dev.matrixops.preview;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus;
import dev.matrixops.api.Name;
import dev.matrixops.api.RemovalHold;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.RemovalLimit;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Counts a plan's removals against each homeserver's limit, as the operator would. */
final class Removals {
  private final Map<Name, List<MatrixHomeserverStatus.Removal>> counted = new HashMap<>();

  /** Present if the batch would wait for approval. */
  Optional<Refusal> hold(
      RemovalLimit.Batch batch,
      @Nullable RemovalHold earlier,
      MatrixHomeserver homeserver,
      Instant now) {
    Name name = Name.of(homeserver);
    RemovalLimit.Verdict verdict =
        RemovalLimit.judge(
            batch,
            Optional.ofNullable(earlier),
            homeserver,
            counted.getOrDefault(
                name, requireNonNullElse(homeserver.status().recentRemovals(), List.of())),
            now);
    if (verdict instanceof RemovalLimit.Count count) {
      counted.put(name, count.recent());
    }
    return verdict instanceof RemovalLimit.Wait wait
        ? Optional.of(wait.refusal())
        : Optional.empty();
  }
}
