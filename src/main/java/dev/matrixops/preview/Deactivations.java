package dev.matrixops.preview;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus;
import dev.matrixops.api.Name;
import dev.matrixops.plan.DeactivationLimit;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.pass.Access;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Counts a plan's deactivations against each homeserver's limit, as the operator would. */
final class Deactivations {
  private final Map<Name, MatrixHomeserver> counted = new HashMap<>();

  /** Present if the deactivation would wait for approval. */
  Optional<Refusal> hold(Draft draft, Step.Deactivate step) {
    Access.Granted access = draft.goal().access();
    Name name = Name.of(access.homeserver());
    DeactivationLimit.Verdict verdict =
        DeactivationLimit.judge(
            draft.subject().resource(),
            access.id(),
            step.erase(),
            access.others(),
            counted.getOrDefault(name, access.homeserver()),
            draft.seen().time());
    if (verdict instanceof DeactivationLimit.Count count) {
      counted.put(name, recording(access.homeserver(), count));
    }
    return verdict instanceof DeactivationLimit.Wait wait
        ? Optional.of(wait.refusal())
        : Optional.empty();
  }

  private static MatrixHomeserver recording(
      MatrixHomeserver stored, DeactivationLimit.Count count) {
    MatrixHomeserver copy = new MatrixHomeserver();
    copy.setMetadata(stored.getMetadata());
    copy.setSpec(stored.spec());
    copy.setStatus(
        new MatrixHomeserverStatus(
            null,
            null,
            null,
            null,
            null,
            count.recent(),
            stored.status().approvals(),
            null,
            null,
            null));
    return copy;
  }
}
