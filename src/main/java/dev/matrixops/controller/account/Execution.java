package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.observe.Observer;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Clock;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Carries out a plan one step at a time, and plans again from Synapse's answer to each. The last
 * plan is therefore the proof that the account matches, or says what does not.
 */
final class Execution {
  private final Pass<MatrixUser> pass;
  private final Target target;
  private final Brake brake;
  private final Observer observer;

  private final Goal goal;
  private final Set<List<Field>> tried = new HashSet<>();
  private final Set<Field> contended = EnumSet.noneOf(Field.class);
  private final Set<Field> unfinished = EnumSet.noneOf(Field.class);
  private Observation seen;
  private Plan plan;
  private boolean halted;

  /** A planner, as {@link AccountPlanner} has them. */
  interface Planner {
    Plan plan(DesiredAccount desired, Observation seen, Terms terms);
  }

  /** What is to be reached. */
  record Goal(DesiredAccount desired, Terms terms, Planner planner) {
    Plan plan(Observation seen) {
      return planner.plan(desired, seen, terms);
    }
  }

  Execution(
      Pass<MatrixUser> pass, Target target, Brake brake, Clock clock, Goal goal, Observation seen) {
    this.pass = pass;
    this.target = target;
    this.brake = brake;
    this.observer = new Observer(target.backend(), clock);

    this.goal = goal;
    this.seen = seen;
    this.plan = goal.plan(seen);
    plan.steps().stream()
        .flatMap(step -> step.fields().stream())
        .filter(goal.terms().unfinished()::contains)
        .forEach(unfinished::add);
    recordUnfinished();
    if (plan.steps().stream().noneMatch(Step.Deactivate.class::isInstance)) {
      Brake.clearHold(pass);
    }
  }

  /** The account as Synapse last showed it. */
  Account account() {
    return seen.account().orElseThrow();
  }

  /**
   * Tries each of these steps once. One that fails does not stop the others, unless they rest on
   * it.
   */
  void run(Predicate<Step> which) {
    run(which, pass::attempt);
  }

  /**
   * Makes the account known to MAS, if that is needed. Without it, no restriction is tried there.
   */
  void register() {
    run(Step.Register.class::isInstance, pass::insist);
  }

  /** Tries each restriction, even if the server has just failed another. */
  void restrict() {
    run(Step::restricts, pass::insist);
  }

  private void run(Predicate<Step> which, Predicate<Runnable> attempt) {
    for (Optional<Step> next = next(which); next.isPresent(); next = next(which)) {
      Step step = next.get();
      tried.add(step.fields());
      if (yieldsTo(step) || !attempt.test(() -> perform(step))) {
        halted |= step.fields().contains(Field.DEACTIVATED);
      }
    }
  }

  /** Throws unless the account now matches. */
  void finish() {
    pass.history.saw(seen.account());
    pass.raiseFailure();
    if (plan.refusal().isPresent()) {
      throw plan.refusal().get().raise();
    }
    if (!contended.isEmpty()) {
      pass.events.leftUnrepaired(plan.differences());
      throw Shortfalls.contended(target.id(), contended).raise();
    }
    if (!plan.differences().isEmpty()) {
      throw Shortfalls.notTaken(target.id(), plan.differences()).raise();
    }
  }

  private Optional<Step> next(Predicate<Step> which) {
    return plan.steps().stream()
        .filter(step -> !halted && which.test(step) && !tried.contains(step.fields()))
        .filter(step -> !(step instanceof Step.PurgeMedia) || account().is(Field.ERASED))
        .findFirst();
  }

  /** Whoever keeps lifting a restriction must not win by persistence. */
  private boolean yieldsTo(Step step) {
    boolean yields =
        step instanceof Step.Reactivate
            || (step instanceof Step.Change change && !change.restricts());
    if (yields && pass.isContended(step.fields())) {
      contended.addAll(step.fields());
      return true;
    }
    return false;
  }

  private void perform(Step step) {
    if (step.irreversible()) {
      brake.confirm(pass, target.access(), step);
    }
    if (step instanceof Step.Reactivate || step instanceof Step.Register) {
      pass.record.set(StatusField.PASSWORD_FINGERPRINT, null);
    }
    pass.record.checkpoint();
    Optional<Account> reply;
    try {
      reply =
          Refusals.explained(
              step.fields(),
              target.id(),
              () -> target.backend().writer().carryOut(step, account()));
    } catch (SynapseException e) {
      if (mayBeHalfDone(step, e.failure())) {
        unfinished.add(step.fields().get(0));
        recordUnfinished();
      }
      throw e;
    }
    succeeded(step);
    // The time stays, or a short maxIdle would find new idle devices for ever.
    seen =
        reply
            .map(seen::with)
            .orElseGet(() -> observer.observe(goal.desired(), goal.terms()).at(seen.time()));
    plan = goal.plan(seen);
  }

  private void succeeded(Step step) {
    pass.wrote(step.fields());
    step.fields().forEach(unfinished::remove);
    recordUnfinished();
    if (step instanceof Step.Deactivate) {
      pass.events.deactivated();
      Brake.clearHold(pass);
    }
  }

  /**
   * Synapse saves a profile before it applies the rate limit and tells the rooms, and flags an
   * account as deactivated before it has purged everything. Afterwards both look finished.
   */
  private static boolean mayBeHalfDone(Step step, SynapseFailure failure) {
    return step instanceof Step.Deactivate
        || (failure instanceof SynapseFailure.RateLimited && step.fields().get(0).isProfile());
  }

  private void recordUnfinished() {
    pass.record.set(StatusField.UNFINISHED, unfinished.stream().map(Field::toString).toList());
  }
}
