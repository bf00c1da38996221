package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.Objects;

/** A resource of any of our kinds. */
public interface MatrixResource extends HasMetadata {
  /** The status; an empty one until the operator has written any. */
  ResourceStatus status();

  default long generation() {
    return requireNonNullElse(getMetadata().getGeneration(), 0L);
  }

  /** Whether the status answers the present spec and the latest request to reconcile. */
  default boolean answered() {
    return Objects.equals(status().observedGeneration(), generation())
        && Contract.annotation(this, Contract.RECONCILE_REQUESTED_AT)
            .equals(requireNonNullElse(status().lastHandledReconcileAt(), ""));
  }
}
