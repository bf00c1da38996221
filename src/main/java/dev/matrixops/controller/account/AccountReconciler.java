package dev.matrixops.controller.account;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import java.util.Optional;

/** What sets MatrixUser and UserRatelimit apart. {@link AccountLoop} does what they share. */
interface AccountReconciler<R extends AccountResource> {

  /**
   * Reads, plans and writes. It throws what it cannot get past. Empty if it made way for a change
   * before it was done.
   */
  Optional<Outcome> converge(Pass<R> pass, Target target);

  /**
   * Returns true when the deletion policy has been carried out, or does not apply, and false if it
   * made way for a change.
   */
  boolean applyDeletionPolicy(Pass<R> pass, Target target);

  /**
   * Ends the tokens that a resource may not keep, when it is deleted or may not look at its
   * account.
   *
   * @param holder present when the account is the resource's own
   * @return a sentence for the status, or nothing
   */
  default String withdraw(Pass<R> pass, boolean dismissed, Optional<Target> holder) {
    return "";
  }

  /** Ends the tokens of a paused resource if its account has since been promoted or restricted. */
  default void revokeIfBarred(Pass<R> pass, Target target) {}

  /** Keeps what is held from being released by an approval that comes during a pause. */
  default void paused(Pass<R> pass) {}

  /** The status is about to say something else than that a removal is held. */
  default void hideHold(Pass<R> pass, Optional<MatrixHomeserver> homeserver) {}

  /** Whether the pass, as it stands, leaves tokens to revoke. */
  default boolean hasTokens(Pass<R> pass) {
    return false;
  }
}
