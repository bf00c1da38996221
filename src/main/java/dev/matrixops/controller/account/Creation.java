package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Origin;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.pass.NewAccount;
import dev.matrixops.synapse.SynapseException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Makes a new account and gives it its addresses and links. */
record Creation(Pass<MatrixUser> pass, Target target) {

  /** Returns the account as the server last showed it. */
  Account run(NewAccount wanted, DesiredAccount desired, Instant now) {
    Claims.announce(pass, wanted.creation());
    pass.record.checkpoint();
    Account created = create(wanted.creation());
    pass.history.saw(Optional.of(created));
    Claims.confirm(pass, Origin.CREATED, created);
    OneTimeFields.note(pass, desired, created, now);
    pass.record.markIrreplaceable();
    pass.events.created();
    pass.events.wrote(wanted.creation().fields());
    if (wanted.lists().isEmpty()) {
      return created;
    }
    // Once a person can log in and change it, only this record shows that the account is ours.
    pass.record.checkpoint();
    Account identified = identify(created, wanted);
    wanted.lists().stream()
        .filter(list -> identified.contradicting(list).isEmpty())
        .forEach(list -> pass.events.wrote(List.of(list.field())));
    return identified;
  }

  private Account create(Step.Create step) {
    Optional<Account> created;
    try {
      created =
          Refusals.explained(
              step.fields(),
              target.id(),
              () -> target.backend().writer().create(target.id(), step));
    } catch (RefusedException e) {
      // A claim left standing would cover an account that somebody else makes later.
      if (target.backend().reader().find(target.id()).isEmpty()) {
        Claims.clear(pass);
      }
      throw e;
    }
    if (created.isEmpty()) {
      Claims.lose(pass);
      // With adopt: true, the next pass takes it over.
      pass.returnBy(pass.start);
      throw AccountPlanner.nameTaken(target.id()).raise();
    }
    return created.get();
  }

  /**
   * A failure leaves open which list was at fault, and how far the write got. What is still missing
   * is then sent singly, like any other field.
   */
  private Account identify(Account created, NewAccount wanted) {
    try {
      return target.backend().writer().identify(created, wanted.lists());
    } catch (SynapseException e) {
      if (e.failure().callsForPause()) {
        throw e;
      }
      return target.backend().reader().find(target.id()).orElseThrow(() -> e);
    }
  }
}
