package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.rooms.RoomWork;
import dev.matrixops.controller.rooms.UserRooms;
import dev.matrixops.observe.Observer;
import dev.matrixops.observe.user.Survey;
import dev.matrixops.observe.user.Surveyor;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.NewAccount;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.status.StatusField;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/** Makes an account match its MatrixUser. */
record UserReconciler(
    UserCredentials.Factory credentials,
    RoomWork roomWork,
    UserAvatars avatars,
    Brake brake,
    Clock clock)
    implements AccountReconciler<MatrixUser> {

  @Override
  public Outcome converge(Pass<MatrixUser> pass, Target target) {
    MatrixUser user = pass.resource();
    Terms terms = target.terms(user);
    Survey survey =
        new Surveyor(target.backend(), target.connection().server(), avatars::configMap, clock)
            .survey(target.id(), user, terms);
    Observation seen = survey.seen();
    UserRooms rooms = roomWork.open(pass, target.access(), target.connection());
    Plan plan =
        rooms.amend(
            AccountPlanner.plan(survey.desired(), seen, terms), survey.desired(), seen, terms);

    pass.history.saw(seen.account());
    UserAvatars.record(pass, survey.image(), survey.imageUrl());
    Milestones.begin(pass, plan, seen.time());
    if (plan.standing() == Plan.Standing.ASIDE) {
      return standAside(pass, target, plan, seen, terms);
    }
    Claims.hold(pass, Needs.hasDeletionPolicy(user));
    Account account =
        plan.standing() == Plan.Standing.CREATE
            ? new Creation(pass, target).run(NewAccount.of(plan), survey.desired(), seen.time())
            : Claims.take(pass, plan, seen.account().orElseThrow(), terms.claim());
    DesiredAccount desired = avatars.prepare(pass, target, survey, plan);
    var goal = new Execution.Goal(desired, terms.holding(account), AccountPlanner::plan);
    var execution = new Execution(pass, target, brake, clock, goal, seen.with(account));
    try {
      Outcome synced = execute(pass, target, desired.under(terms.authority()), execution, rooms);
      if (plan.standing() == Plan.Standing.CREATE) {
        pass.history.created(seen.time());
      }
      return synced;
    } finally {
      Milestones.note(pass, desired, execution.account(), seen.time());
    }
  }

  /** Access is taken away first, and given last. */
  private Outcome execute(
      Pass<MatrixUser> pass,
      Target target,
      DesiredAccount desired,
      Execution execution,
      UserRooms rooms) {
    Account before = execution.account();
    execution.register();
    boolean anchored =
        pass.insist(() -> credentials.anchorDevice(pass, desired, execution.account(), target));
    execution.restrict();
    if (!anchored) {
      rooms.withdraw();
      pass.raiseFailure();
    }
    UserCredentials secrets = credentials.open(pass);
    boolean withdrawn =
        pass.attempt(() -> secrets.withdraw(desired, List.of(before, execution.account()), target));
    // After a reactivation nothing would show that a token has outlived the deactivation.
    execution.run(
        step -> !step.widensAccess() && (withdrawn || !(step instanceof Step.Reactivate)));
    rooms.withdraw();
    boolean secured = secrets.ensurePassword(desired, execution.account(), target);
    if (secured) {
      execution.run(Step::widensAccess);
    }
    if (withdrawn) {
      pass.attempt(() -> secrets.provide(desired, execution.account(), target));
    }
    rooms.provide(secured ? Eligibility.of(desired, execution.account()) : Eligibility.INELIGIBLE);
    execution.finish();
    return rooms
        .finish()
        .map(Outcome::of)
        .orElseGet(() -> Outcome.of(Reason.SYNCED, target.id() + " matches the spec."))
        .adding(secrets.remark());
  }

  @Override
  public void applyDeletionPolicy(Pass<MatrixUser> pass, Target target) {
    DesiredAccount desired = DesiredAccount.afterDeletion(target.id(), pass.resource().spec());
    Terms terms = target.terms(pass.resource());
    Observation seen = new Observer(target.backend(), clock).observe(desired, terms);
    Execution execution =
        new Execution(
            pass,
            target,
            brake,
            clock,
            new Execution.Goal(desired, terms, AccountPlanner::planDeletion),
            seen);
    execution.register();
    execution.restrict();
    execution.run(step -> true);
    execution.finish();
  }

  @Override
  public String withdraw(Pass<MatrixUser> pass, boolean dismissed, Optional<Target> holder) {
    if (dismissed) {
      Brake.suspendHold(pass);
    }
    UserCredentials secrets = credentials.open(pass);
    secrets.standDown(dismissed, List.of(), holder);
    return secrets.remark();
  }

  @Override
  public void police(Pass<MatrixUser> pass, Target target) {
    pass.record
        .get(StatusField.ACCESS_TOKEN)
        .ifPresent(
            token ->
                target
                    .backend()
                    .reader()
                    .find(target.id())
                    .filter(
                        account ->
                            target.access().grant().excludes(account)
                                || CredentialPlanner.suspects(token, account))
                    .ifPresent(
                        account ->
                            credentials
                                .open(pass)
                                .standDown(true, List.of(account), Optional.empty())));
  }

  @Override
  public boolean hasTokens(Pass<MatrixUser> pass) {
    return pass.record.get(StatusField.ACCESS_TOKEN).isPresent();
  }

  private Outcome standAside(
      Pass<MatrixUser> pass, Target target, Plan plan, Observation seen, Terms terms) {
    Optional<Reason> reason = plan.refusal().map(Refusal::reason);
    Brake.suspendHold(pass);
    if (terms.mode() == Mode.OBSERVE) {
      pass.events.leftUnrepaired(plan.differences());
    } else {
      Claims.standAside(pass, reason, terms.claim());
    }
    if (hasTokens(pass) || terms.mode() == Mode.ENFORCE) {
      boolean dismissed =
          reason.filter(Access::dismisses).isPresent() || target.access().isSuperseded();
      UserCredentials secrets = credentials.open(pass);
      seen.account()
          .ifPresentOrElse(
              account -> secrets.standDown(dismissed, List.of(account), Optional.empty()),
              secrets::giveUp);
    }
    String state =
        seen.account().isPresent()
            ? " matches the spec."
            : " does not exist, and is not created only to be deactivated.";
    return plan.refusal()
        .map(Outcome::of)
        .orElseGet(() -> Outcome.of(Reason.SYNCED, target.id() + state));
  }
}
