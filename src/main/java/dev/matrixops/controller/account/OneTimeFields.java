package dev.matrixops.controller.account;

import static dev.matrixops.status.StatusField.INITIAL_PENDING;
import static dev.matrixops.status.StatusField.LOCK_AFTER_APPLIED;
import static dev.matrixops.status.StatusField.PASSWORD_FINGERPRINT;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.intent.InitialOnly;
import dev.matrixops.plan.intent.Intent;
import java.time.Instant;

/**
 * Records what happens to an account only once: its initial fields, and the lock on its last day.
 */
final class OneTimeFields {
  private OneTimeFields() {}

  /** Call this before the account is claimed, so that both are stored together. */
  static void begin(Pass<MatrixUser> pass, Plan.Standing standing, Instant now) {
    MatrixUser user = pass.resource();
    if (standing == Plan.Standing.CREATE) {
      pass.record.set(INITIAL_PENDING, InitialOnly.pendingAtCreation(user.spec()));
    } else if (standing == Plan.Standing.ADOPT) {
      pass.record.set(INITIAL_PENDING, null);
    }
    if (Intent.isLockDue(user.spec(), now) && pass.record.get(LOCK_AFTER_APPLIED).isEmpty()) {
      pass.events.expect(Field.LOCKED);
    }
  }

  /** Call this as soon as the account is created, and again however the pass ends. */
  static void note(Pass<MatrixUser> pass, DesiredAccount desired, Account account, Instant now) {
    pass.record
        .get(INITIAL_PENDING)
        .ifPresent(
            pending ->
                pass.record.set(
                    INITIAL_PENDING,
                    InitialOnly.stillPending(
                        pending,
                        desired,
                        account,
                        pass.record.get(PASSWORD_FINGERPRINT).isPresent())));
    pass.record.set(
        LOCK_AFTER_APPLIED,
        (Intent.isLockDue(pass.resource().spec(), now) && account.is(Field.LOCKED)) ? true : null);
  }
}
