package dev.matrixops.authority;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.UserId;
import dev.matrixops.plan.Step;
import java.util.List;
import java.util.Optional;

/** Carries out the steps of a plan. */
public interface AccountWriter {
  /** Empty when somebody else has taken the name. */
  Optional<Account> create(UserId id, Step.Create step);

  /** Gives an account that has no address and no link these. Returns the account afterwards. */
  Account identify(Account created, List<Attribute.Identities> lists);

  /** Returns the account afterwards, if the reply shows it. */
  Optional<Account> carryOut(Step step, Account before);
}
