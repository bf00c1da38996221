package dev.matrixops.controller;

import dev.matrixops.account.Account;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Origin;
import dev.matrixops.api.Reason;
import dev.matrixops.credentials.Passwords;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.Claim;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.Terms;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Records in a MatrixUser's status which account is its own, always ahead of the first write. */
final class Claims {
  private Claims() {}

  /** Creates or adopts the account, unless it is held already. */
  static Account take(
      Pass<MatrixUser> pass, Plan plan, Observation seen, Terms terms, StepWriter writer) {
    if (plan.standing() == Plan.Standing.CREATE) {
      return create(pass, (Step.Create) plan.steps().get(0), writer);
    }
    Account account = seen.account().orElseThrow();
    if (plan.standing() == Plan.Standing.ADOPT) {
      confirm(pass, Origin.ADOPTED, account);
      Passwords.forget(pass.record);
      pass.journal.adopted();
    } else if (terms.claim() instanceof Claim.Creating) {
      confirm(pass, Origin.CREATED, account);
      pass.journal.created();
    }
    return account;
  }

  /** Updates the claim of a resource in Enforce mode whose plan writes nothing. */
  static void standAside(Pass<MatrixUser> pass, Optional<Reason> refusal, Claim claim) {
    if (refusal.isEmpty()) {
      // A leaver with no account still keeps other resources from creating one.
      pass.hold(false);
    } else if (refusal.get() == Reason.ADOPTION_REQUIRED && claim instanceof Claim.Creating) {
      lose(pass);
    }
  }

  private static Account create(Pass<MatrixUser> pass, Step.Create step, StepWriter writer) {
    write(pass, Origin.CREATED, null, step.displayName().orElse(null));
    Passwords.forget(pass.record);
    pass.record.checkpoint();
    Optional<Account> created;
    try {
      created = writer.create(step);
    } catch (RefusedException e) {
      // A claim left standing would cover an account that somebody else makes later.
      if (writer.synapse().accounts().find(writer.id()).isEmpty()) {
        write(pass, null, null, null);
      }
      throw e;
    }
    if (created.isEmpty()) {
      lose(pass);
      // With adopt: true, the next pass takes it over.
      pass.returnBy(pass.start);
      throw AccountPlanner.nameTaken(writer.id()).raise();
    }
    confirm(pass, Origin.CREATED, created.get());
    pass.record.markIrreplaceable();
    pass.journal.created();
    pass.journal.wrote(step.fields());
    return created.get();
  }

  private static void confirm(Pass<MatrixUser> pass, Origin origin, Account account) {
    write(pass, origin, account.createdAt().toString(), null);
  }

  private static void lose(Pass<MatrixUser> pass) {
    write(pass, null, null, null);
    pass.record.set("nameTaken", true);
    pass.letGo();
  }

  private static void write(
      Pass<MatrixUser> pass,
      @Nullable Origin origin,
      @Nullable String createdAt,
      @Nullable String pendingDisplayName) {
    pass.record.set("origin", origin);
    pass.record.set("accountCreatedAt", createdAt);
    pass.record.set("pendingDisplayName", pendingDisplayName);
    pass.record.set("nameTaken", null);
  }
}
