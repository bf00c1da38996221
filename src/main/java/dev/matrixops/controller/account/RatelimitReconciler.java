package dev.matrixops.controller.account;

import dev.matrixops.account.Field;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.api.UserRatelimitSpec;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.observe.Observer;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.RatelimitPlanner;
import dev.matrixops.plan.RatelimitPlanner.Decision;
import dev.matrixops.plan.RatelimitPlanner.Seen;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.synapse.Ratelimits;
import java.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Makes an account's rate limit override match its UserRatelimit. */
final class RatelimitReconciler implements AccountReconciler<UserRatelimit> {
  private final Clock clock;

  RatelimitReconciler(Clock clock) {
    this.clock = clock;
  }

  @Override
  public Optional<Outcome> converge(Pass<UserRatelimit> pass, Target target) {
    return Optional.of(outcome(pass, target));
  }

  private Outcome outcome(Pass<UserRatelimit> pass, Target target) {
    UserRatelimitSpec spec = pass.resource().spec();
    Decision decision =
        RatelimitPlanner.plan(target.id(), spec, observe(target), target.access().mode());
    List<Field> fields = Difference.fields(decision.differences());
    if (decision.refusal().isPresent()) {
      pass.events.leftUnrepaired(decision.differences());
      return Outcome.of(decision.refusal().get());
    }
    if (target.access().mode() == Mode.ENFORCE) {
      Claims.hold(pass, Needs.hasDeletionPolicy(pass.resource()));
    }
    if (decision.write() && !Collections.disjoint(fields, pass.pausedFields())) {
      pass.leaveUnrepaired(decision.differences());
      return Outcome.of(Shortfalls.contended(target.id(), fields));
    }
    if (decision.write()) {
      pass.record.checkpoint();
      Ratelimits limits = target.backend().synapse().ratelimits();
      Ratelimits.State reply =
          Refusals.explained(
              fields, target.id(), () -> limits.set(target.id(), decision.desired().orElseThrow()));
      pass.wrote(fields);
      if (!reply.override().equals(decision.desired())) {
        return Outcome.of(Shortfalls.notTaken(target.id(), decision.differences()));
      }
    }
    return Outcome.of(Reason.SYNCED, "The rate limit of " + target.id() + " matches the spec.");
  }

  @Override
  public boolean applyDeletionPolicy(Pass<UserRatelimit> pass, Target target) {
    Decision decision =
        RatelimitPlanner.planDeletion(
            pass.resource().spec(), observe(target), target.access().mode());
    if (decision.refusal().isPresent()) {
      throw decision.refusal().get().raise();
    }
    if (decision.write()) {
      target.backend().synapse().ratelimits().remove(target.id());
      pass.events.wrote(Difference.fields(decision.differences()));
    }
    return true;
  }

  private Seen observe(Target target) {
    return new Observer(target.backend(), clock)
        .observeRatelimit(target.id(), target.access().grant());
  }
}
