package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Origin;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.Claim;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Step;
import dev.matrixops.status.StatusField;
import java.util.Optional;

/** Records in a resource's status which account is its own, always ahead of the first write. */
final class Claims {
  private Claims() {}

  /** Claims the right to write. The next checkpoint stores the claim. */
  static void hold(Pass<? extends AccountResource> pass, boolean needsFinalizer) {
    if (needsFinalizer) {
      pass.record.setFinalizer(true);
    }
    pass.record.set(StatusField.HOLDS_ACCOUNT, true);
    pass.showProgress();
  }

  static void letGo(Pass<? extends AccountResource> pass) {
    pass.record.set(StatusField.HOLDS_ACCOUNT, null);
  }

  static boolean holds(Pass<? extends AccountResource> pass) {
    return pass.record.get(StatusField.HOLDS_ACCOUNT).orElse(false);
  }

  /** Adopts an account that exists, or ends the claim on one that an earlier pass created. */
  static void take(Pass<MatrixUser> pass, Plan.Standing standing, Account account, Claim claim) {
    if (standing == Plan.Standing.ADOPT) {
      confirm(pass, Origin.ADOPTED, account);
      pass.record.set(StatusField.PASSWORD_FINGERPRINT, null);
      pass.events.adopted();
    } else if (claim instanceof Claim.Creating) {
      confirm(pass, Origin.CREATED, account);
      pass.events.created();
    }
  }

  /** Updates the claim of a resource in Enforce mode whose plan writes nothing. */
  static void standAside(Pass<MatrixUser> pass, Optional<Reason> refusal, Claim claim) {
    if (refusal.isEmpty()) {
      // A leaver with no account still keeps other resources from creating one.
      hold(pass, false);
    } else if (refusal.get() == Reason.ADOPTION_REQUIRED && claim instanceof Claim.Creating) {
      lose(pass);
    }
  }

  /** Says by what a later pass can recognise the account that is about to be created. */
  static void announce(Pass<MatrixUser> pass, Step.Create step) {
    clear(pass);
    pass.record.set(StatusField.ORIGIN, Origin.CREATED);
    pass.record.set(StatusField.PENDING_DISPLAY_NAME, step.displayName().orElse(null));
    pass.record.set(StatusField.PASSWORD_FINGERPRINT, null);
  }

  static void confirm(Pass<MatrixUser> pass, Origin origin, Account account) {
    clear(pass);
    pass.record.set(StatusField.ORIGIN, origin);
    pass.record.set(StatusField.ACCOUNT_CREATED_AT, account.createdAt().toString());
  }

  static void lose(Pass<MatrixUser> pass) {
    clear(pass);
    pass.record.set(StatusField.NAME_TAKEN, true);
    letGo(pass);
  }

  static void clear(Pass<MatrixUser> pass) {
    pass.record.set(StatusField.ORIGIN, null);
    pass.record.set(StatusField.ACCOUNT_CREATED_AT, null);
    pass.record.set(StatusField.PENDING_DISPLAY_NAME, null);
    pass.record.set(StatusField.NAME_TAKEN, null);
  }
}
