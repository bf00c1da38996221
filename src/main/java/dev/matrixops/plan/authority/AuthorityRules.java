package dev.matrixops.plan.authority;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.plan.Step;
import java.util.Optional;

/** How Synapse and Matrix Authentication Service differ in what a step does. */
public interface AuthorityRules {
  static AuthorityRules of(Authority authority) {
    return (step, account) ->
        authority == Authority.MAS_CLIENT
                && step.equals(new Step.Change(new Attribute.Flag(Field.ADMIN, false)))
            ? Optional.of(
                "Under MAS a demotion ends each session that may be an admin's. Their devices lose"
                    + " their keys, which cannot be undone.")
            : Optional.empty();
  }

  /** A sentence for people, if the step may destroy the keys of devices as a side effect. */
  Optional<String> keyLoss(Step step, Account before);
}
