package dev.matrixops.controller;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.api.UserRatelimitSpec;
import dev.matrixops.observe.Observer;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.RatelimitPlanner;
import dev.matrixops.plan.RatelimitPlanner.Decision;
import dev.matrixops.plan.RatelimitPlanner.Seen;
import dev.matrixops.synapse.Ratelimits;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/** Makes an account's rate limit override match its UserRatelimit. */
final class RatelimitReconciler implements AccountReconciler<UserRatelimit> {
  private final Clock clock;

  RatelimitReconciler(Clock clock) {
    this.clock = clock;
  }

  @Override
  public Outcome converge(Pass<UserRatelimit> pass, Verdict.Granted access) {
    UserRatelimitSpec spec = pass.resource().spec();
    Decision decision = RatelimitPlanner.plan(access.id(), spec, observe(access), access.mode());
    List<Field> fields = Difference.fields(decision.differences());
    if (decision.refusal().isPresent()) {
      pass.journal.leftUnrepaired(decision.differences());
      return Outcome.of(decision.refusal().get());
    }
    if (access.mode() == Mode.ENFORCE) {
      pass.hold(hasDeletionPolicy(pass.resource()));
    }
    if (decision.write() && Fights.isPaused(pass, fields)) {
      pass.journal.leftUnrepaired(decision.differences());
      return Outcome.of(Fights.refusal(access.id(), fields));
    }
    if (decision.write()) {
      pass.record.checkpoint();
      Ratelimits limits = pass.audited(access.synapse(), true).ratelimits();
      Ratelimits.State reply =
          StepWriter.explained(
              fields, access.id(), () -> limits.set(access.id(), decision.desired().orElseThrow()));
      pass.journal.wrote(fields);
      Fights.repaired(pass, fields);
      if (!reply.override().equals(decision.desired())) {
        return Outcome.of(Execution.notTaken(access.id(), decision.differences()));
      }
    }
    return Outcome.of(Reason.SYNCED, "The rate limit of " + access.id() + " matches the spec.");
  }

  @Override
  public void applyDeletionPolicy(Pass<UserRatelimit> pass, Verdict.Granted access) {
    Decision decision =
        RatelimitPlanner.planDeletion(pass.resource().spec(), observe(access), access.mode());
    if (decision.refusal().isPresent()) {
      throw decision.refusal().get().raise();
    }
    if (decision.write()) {
      pass.audited(access.synapse(), false).ratelimits().remove(access.id());
      pass.journal.wrote(Difference.fields(decision.differences()));
    }
  }

  @Override
  public boolean hasDeletionPolicy(UserRatelimit limit) {
    return limit.spec().onDeletion() != UserRatelimitSpec.DeletionPolicy.RETAIN;
  }

  @Override
  public boolean needsFullCheck(UserRatelimit limit) {
    return true;
  }

  @Override
  public boolean suspects(UserRatelimit limit, Verdict.Granted access, Optional<Account> account) {
    return account.map(access.grant()::excludes).orElse(true);
  }

  private Seen observe(Verdict.Granted access) {
    return new Observer(access.synapse(), clock).observeRatelimit(access.id(), access.grant());
  }
}
