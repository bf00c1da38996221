package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.user.Effects;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Carries out the steps of one pass that concern the account itself. */
final class AccountWrites {
  private final Pass<MatrixUser> pass;
  private final Target target;
  private final UserGoal goal;
  private final Set<Field> unfinished = EnumSet.noneOf(Field.class);

  AccountWrites(Pass<MatrixUser> pass, Target target, UserGoal goal) {
    this.pass = pass;
    this.target = target;
    this.goal = goal;
    unfinished.addAll(goal.terms().unfinished());
  }

  void claim(UserPlan plan, Observation seen) {
    OneTimeFields.begin(pass, plan.standing(), seen.time());
    Claims.hold(pass, Needs.hasDeletionPolicy(pass.resource()));
    seen.account()
        .ifPresent(account -> Claims.take(pass, plan.standing(), account, goal.terms().claim()));
    List<Step> due = plan.account().steps();
    unfinished.retainAll(due.stream().flatMap(step -> step.fields().stream()).toList());
    recordUnfinished();
    if (due.stream().noneMatch(Step.Deactivate.class::isInstance)) {
      Brake.clearHold(pass);
    }
  }

  /** Returns the facts with the account as the server shows it afterwards. */
  UserFacts write(Step step, UserFacts facts) {
    if (step instanceof Step.Reactivate || step instanceof Step.Register) {
      pass.record.set(StatusField.PASSWORD_FINGERPRINT, null);
    }
    pass.record.checkpoint();
    Account before = facts.seen().account().orElseThrow();
    Optional<Account> reply = pass.changing(Effects.flags(before, step), () -> send(step, before));
    pass.wrote(step.fields());
    step.fields().forEach(unfinished::remove);
    recordUnfinished();
    if (step instanceof Step.Deactivate) {
      pass.events.deactivated();
      Brake.clearHold(pass);
    }
    Account after =
        reply
            .or(() -> target.backend().reader().find(target.id()))
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        target.id() + " has vanished, which accounts never do"));
    return facts.with(facts.seen().with(after)).forgetting(outdatedBy(step));
  }

  /** Synapse takes a deactivated account out of its rooms each time that it is asked. */
  void finishDeactivation() {
    unfinished.add(Field.ROOMS);
    recordUnfinished();
    target.backend().synapse().accounts().deactivate(target.id(), false);
    unfinished.remove(Field.ROOMS);
    recordUnfinished();
  }

  private Optional<Account> send(Step step, Account before) {
    try {
      return Refusals.explained(
          step.fields(), target.id(), () -> target.backend().writer().carryOut(step, before));
    } catch (SynapseException e) {
      // Synapse saves a profile before it applies the rate limit and tells the rooms, and flags an
      // account as deactivated before it has purged everything. Afterwards both look finished.
      if ((step instanceof Step.Deactivate && !(e.failure() instanceof SynapseFailure.Busy))
          || (e.failure() instanceof SynapseFailure.RateLimited
              && step.fields().get(0).isProfile())) {
        unfinished.add(step.fields().get(0));
        recordUnfinished();
      }
      throw e;
    }
  }

  private static UserFacts.Part[] outdatedBy(Step step) {
    return switch (step.fields().get(0)) {
      case DEVICES -> new UserFacts.Part[] {UserFacts.Part.DEVICES};
      case PURGE_MEDIA -> new UserFacts.Part[] {UserFacts.Part.UPLOADS};
      case DEACTIVATED, USER_ID -> new UserFacts.Part[] {UserFacts.Part.HOLDERS};
      default -> new UserFacts.Part[0];
    };
  }

  private void recordUnfinished() {
    pass.record.set(StatusField.UNFINISHED, unfinished.stream().map(Field::toString).toList());
  }
}
