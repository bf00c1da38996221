package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import java.util.List;
import java.util.Optional;

/** A Synapse that delegates to a Matrix Authentication Service where the operator has no client. */
record DelegatedRules() implements AuthorityRules {
  @Override
  public Optional<Refusal> uncreatable(UserId id) {
    return Optional.of(
        new Refusal(
            Reason.UNSUPPORTED,
            id
                + " does not exist, and on this homeserver Matrix Authentication Service creates"
                + " accounts. Create it there, or give the MatrixHomeserver auth.mas."));
  }

  @Override
  public Optional<Refusal> unsupported(DesiredAccount desired) {
    List<Field> fields =
        desired.fields().stream().filter(field -> !Authority.MAS.permits(field)).toList();
    if (fields.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new Refusal(
            Reason.UNSUPPORTED,
            "This homeserver delegates to Matrix Authentication Service, so "
                + Field.list(fields)
                + " cannot be managed through Synapse. Give the MatrixHomeserver auth.mas, or take"
                + " that out of the spec."));
  }

  @Override
  public Optional<String> undeclarable(Account account) {
    return account.is(Field.DEACTIVATED)
        ? Optional.of(
            "it is deactivated, which only Matrix Authentication Service can declare here.")
        : Optional.empty();
  }
}
