package dev.matrixops.plan;

import dev.matrixops.api.Reason;

/**
 * Why the declared state is not reached.
 *
 * @param message names the thing, the cause and the way out
 */
public record Refusal(Reason reason, String message) {
  /** For a field that has a value from a newer CRD. */
  static Refusal unknownValue(String field) {
    return new Refusal(
        Reason.INVALID_SPEC,
        field
            + " has a value that this version does not know. Upgrade the operator, or choose"
            + " another.");
  }

  /** The exception that ends the work at hand with this refusal. */
  public RefusedException raise() {
    return new RefusedException(this);
  }
}
