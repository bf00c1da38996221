package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.rooms.RoomWork;
import dev.matrixops.observe.user.UserReader;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.plan.user.AccountState;
import dev.matrixops.plan.user.Departures;
import dev.matrixops.plan.user.Progress;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.plan.user.UserPlanner;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Makes an account match its MatrixUser: it reads the account, executes the plan, and says how that
 * ended.
 */
record UserReconciler(
    KubernetesClient client,
    UserCredentials.Factory credentials,
    RoomWork rooms,
    Brake brake,
    Clock clock)
    implements AccountReconciler<MatrixUser> {
  /** For rooms whose failure the status does not show, and that would get no retry otherwise. */
  private static final Duration ROOM_RETRY = Duration.ofSeconds(30);

  @Override
  public Optional<Outcome> converge(Pass<MatrixUser> pass, Target target) {
    Execution.Workers workers = workers(pass, target);
    Observation seen = readAccount(pass, target);
    UserGoal goal = goal(pass, target, seen);
    pass.history.saw(seen.account());
    pass.history.sawRooms(OptionalInt.empty());
    Execution execution =
        new Execution(pass, target, goal, UserFacts.of(pass.resource(), seen), workers);

    UserPlan plan = execution.run();

    Optional<Refusal> inRooms = workers.rooms().finish(plan);
    inRooms
        .flatMap(Refusal::retry)
        .ifPresent(wait -> pass.returnBy(clock.instant().plus(wait).plus(ROOM_RETRY)));
    record(pass, goal, plan, execution.facts(), workers);
    if (execution.hasMadeWay()) {
      return Optional.empty();
    }
    execution.raiseFailure();

    Optional<Refusal> inAccount = shortfall(target, plan);
    Optional<Refusal> refusal = inAccount.or(() -> inRooms);
    if (inAccount.isEmpty() && seen.account().isEmpty() && plan.outcome().isPresent()) {
      pass.history.created(seen.time());
    }
    String state =
        plan.outcome().isPresent()
            ? " matches the spec."
                + Schedule.time(goal.user().spec().logoutAt())
                    .filter(seen.time()::isBefore)
                    .map(time -> " Its sessions will end at " + time + ".")
                    .orElse("")
            : " does not exist, and is not created only to be "
                + (Schedule.offboards(goal.user()) ? "offboarded." : "deactivated.");
    return Optional.of(
        refusal
            .map(Outcome::of)
            .orElseGet(() -> Outcome.of(Reason.SYNCED, target.id() + state))
            .adding(
                plan.standing() == Plan.Standing.ASIDE || !plan.refusals().isEmpty()
                    ? ""
                    : plan.remark()));
  }

  @Override
  public boolean applyDeletionPolicy(Pass<MatrixUser> pass, Target target) {
    Observation seen = readAccount(pass, target);
    // The tokens are seen to apart from this, as they are even where there is no policy.
    UserFacts facts = UserFacts.of(pass.resource(), seen).knowing(UserFacts.Part.TOKENS);
    UserGoal goal = goal(pass, target, seen);
    if (Departures.counts(goal, facts)) {
      brake.confirmOffboarding(pass, target.access());
    }
    Execution.Workers workers = workers(pass, target);
    Execution execution = new Execution(pass, target, goal, facts, workers);
    UserPlan plan = execution.run();
    Optional<Refusal> inRooms =
        Schedule.offboards(goal.user()) ? workers.rooms().finish(plan) : Optional.empty();
    showState(pass, goal, execution.facts().seen().account());

    warnOfOrphans(pass, target.id(), plan);
    execution.raiseFailure();
    Optional<Refusal> refusal =
        execution.hasMadeWay() ? Optional.empty() : shortfall(target, plan).or(() -> inRooms);
    if (refusal.isPresent()) {
      throw refusal.get().raise();
    }
    return !execution.hasMadeWay();
  }

  @Override
  public String withdraw(Pass<MatrixUser> pass, boolean dismissed, Optional<Target> holder) {
    if (dismissed) {
      Brake.suspendHold(pass);
    }
    return credentials.open(pass).standDown(dismissed, List.of(), holder);
  }

  @Override
  public void paused(Pass<MatrixUser> pass) {
    Brake.pauseHolds(pass);
  }

  @Override
  public void hideHold(Pass<MatrixUser> pass, Optional<MatrixHomeserver> homeserver) {
    RemovalBrake.hide(pass, StatusField.REMOVAL_HOLD, homeserver);
  }

  @Override
  public void revokeIfBarred(Pass<MatrixUser> pass, Target target) {
    Optional<MatrixUserStatus.IssuedToken> token = pass.record.get(StatusField.ACCESS_TOKEN);
    if (token.isPresent()) {
      target
          .backend()
          .reader()
          .find(target.id())
          .filter(
              account ->
                  target.access().grant().excludes(account)
                      || CredentialPlanner.suspects(token.get(), account))
          .ifPresent(
              account ->
                  credentials.open(pass).standDown(true, List.of(account), Optional.empty()));
    }
  }

  @Override
  public boolean hasTokens(Pass<MatrixUser> pass) {
    return pass.record.get(StatusField.ACCESS_TOKEN).isPresent();
  }

  private Observation readAccount(Pass<MatrixUser> pass, Target target) {
    return new UserReader(target.backend(), clock)
        .account(
            target.id(),
            target.access().terms(pass.resource(), target.connection().server().authority()));
  }

  private UserGoal goal(Pass<MatrixUser> pass, Target target, Observation seen) {
    Connection connection = target.connection();
    MatrixUser user = pass.resource();
    return UserGoal.of(
            user,
            target.access(),
            connection.intent(seen.time()),
            connection.server().admin(),
            seen)
        .under(
            new UserGoal.Circumstances(
                connection.formerAdmin().isPresent(), pass.pausedFields(), pass.pausedRooms()));
  }

  private Execution.Workers workers(Pass<MatrixUser> pass, Target target) {
    return new Execution.Workers(
        new UserReader(target.backend(), clock),
        credentials.open(pass),
        new UserAvatars(client, credentials.connections().locks(), pass, target),
        rooms.open(pass, target.access(), target.connection()),
        new UserSessions(pass, target, brake.removals()),
        new UserSigning(credentials.secrets(), pass, target),
        brake);
  }

  /** Keeps what later passes and sweeps need to know, however this one has ended. */
  private static void record(
      Pass<MatrixUser> pass,
      UserGoal goal,
      UserPlan plan,
      UserFacts facts,
      Execution.Workers workers) {
    Optional<Account> account = facts.seen().account();
    if (account.isPresent()) {
      pass.history.saw(account);
    }
    if (facts.knows(UserFacts.Part.ROOMS)) {
      pass.history.sawRooms(
          OptionalInt.of(
              UserPlanner.plan(
                      plan.standing() == Plan.Standing.ASIDE
                          ? goal
                          : account.map(goal::holding).orElse(goal),
                      facts.asListed(goal.user()),
                      Progress.NONE)
                  .roomDigest()));
    }
    if (!plan.desired().indirect().contains(Field.AVATAR)
        || account.filter(found -> found.is(Field.DEACTIVATED)).isPresent()) {
      pass.record.set(StatusField.AVATAR, null);
    }
    if (plan.standing() == Plan.Standing.ASIDE) {
      Brake.suspendHold(pass);
      if (goal.terms().mode() == Mode.OBSERVE) {
        pass.events.leftUnrepaired(plan.account().differences());
      } else {
        Claims.standAside(
            pass, plan.account().refusal().map(Refusal::reason), goal.terms().claim());
      }
    } else if (account.isPresent() && Claims.holds(pass)) {
      OneTimeFields.note(pass, plan.desired(), account.get(), facts.seen().time());
      warnOfOrphans(pass, goal.id(), plan);
      if (!plan.unrepaired().isEmpty()) {
        pass.leaveUnrepaired(plan.unrepaired());
      }
      workers.credentials().finish(goal.desired(), account.get());
      workers.sessions().finish(plan, account.get());
    }
    workers.signing().finish(goal, facts);
    showState(pass, goal, account);
  }

  private static void showState(Pass<MatrixUser> pass, UserGoal goal, Optional<Account> account) {
    Optional<Account> visible = account.filter(found -> !goal.terms().grant().excludes(found));
    boolean loggedOut =
        Schedule.offboards(goal.user())
            && pass.record
                .get(StatusField.OFFBOARDING)
                .filter(MatrixUserStatus.Offboarding::loggedOut)
                .isPresent();
    pass.record.set(
        StatusField.STATE,
        account.isEmpty()
            ? AccountState.ABSENT.toString()
            : visible.map(found -> AccountState.of(found, loggedOut).toString()).orElse(null));
    pass.record.set(
        StatusField.ADMIN,
        visible.flatMap(found -> AccountState.admin(found, goal.terms().authority())).orElse(null));
  }

  private static void warnOfOrphans(Pass<MatrixUser> pass, UserId id, UserPlan plan) {
    plan.orphanedRooms()
        .forEach(room -> pass.events.warn("RoomOrphaned", Shortfalls.orphaned(id, room)));
  }

  /** Why the account still differs, though no step has failed. */
  private static Optional<Refusal> shortfall(Target target, UserPlan plan) {
    List<Difference> left = plan.account().differences();
    return plan.refusals().stream()
        .findFirst()
        .or(
            () ->
                left.isEmpty()
                    ? Optional.empty()
                    : Optional.of(Shortfalls.notTaken(target.id(), left)));
  }
}
