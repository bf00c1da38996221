package dev.matrixops.plan.user;

import static dev.matrixops.plan.user.Precondition.SESSIONS_ENDED;
import static java.util.Objects.requireNonNull;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Logout;
import dev.matrixops.api.MatrixUserStatus.Offboarding;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.plan.user.UserFacts.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The steps that end sessions and pushers, for an offboarding and for spec.logoutAt. */
final class LeaverSteps {
  /** With more, a retry after a crash also ends the sessions that began meanwhile. */
  private static final int MOST_RECORDED = 1000;

  final List<Refusal> refusals = new ArrayList<>();

  private final UserGoal goal;
  private final MatrixUser user;
  private final UserFacts facts;
  private final LeaverFacts known;
  private final Sequence steps;
  private final boolean offboards;

  LeaverSteps(UserGoal goal, UserFacts facts, Sequence steps) {
    this.goal = goal;
    this.user = goal.user();
    this.facts = facts;
    this.known = facts.leaver();
    this.steps = steps;
    this.offboards = Schedule.offboards(user) && goal.terms().authority().permits(Field.OFFBOARDED);
  }

  /** For a resource that only observes, to which a session is a difference like any other. */
  Plan amend(Plan account) {
    if (!isObserved()
        || (known.sessions().isEmpty() && known.pushers() == 0)
        || account.refusal().filter(why -> why.reason() != Reason.DRIFTED).isPresent()) {
      return account;
    }
    List<Difference> all = new ArrayList<>(account.differences());
    all.add(
        new Difference(
            Field.OFFBOARDED,
            "no session or pusher",
            known.sessions().size() + " sessions, " + known.pushers() + " pushers"));
    return new Plan(
        account.standing(),
        all,
        List.of(),
        AccountPlanner.drifted(goal.id(), all, goal.mayEnforce(facts.seen())));
  }

  void readIfObserved() {
    if (isObserved()) {
      steps.read(Part.SESSIONS, Set.of());
      steps.read(Part.PUSHERS, Set.of());
    }
  }

  /** Whose the lock is, is decided once, before there is one. */
  void begin(Account state, Set<Precondition> needs) {
    boolean inherits = goal.inheritsLock();
    Optional<Offboarding> record = known.offboarding();
    if (inherits || (offboards && record.isEmpty())) {
      record = Optional.of(new Offboarding(inherits || !state.is(Field.LOCKED), false));
    }
    boolean handsOn =
        offboards
            && user.isMarkedForDeletion()
            && record.filter(Offboarding::locked).isPresent()
            && !goal.isLockOnRecord();
    if (handsOn || inherits || !record.equals(known.offboarding())) {
      steps.add(new UserStep.BeginOffboarding(record.orElseThrow()), needs, SESSIONS_ENDED);
    }
  }

  void endSessions(Account state, Set<Precondition> needs) {
    // An offboarding that was cut short is finished before its lock goes.
    boolean unfinished =
        (goal.inheritsLock() || known.offboarding().isPresent())
            && known.offboarding().filter(Offboarding::loggedOut).isEmpty()
            && state.is(Field.LOCKED);
    boolean owed =
        known.owesLogout(user, facts.seen().time())
            && goal.terms().authority().permits(Field.LOGOUT_AT);
    boolean hasSessions =
        facts.first().filter(found -> !found.is(Field.DEACTIVATED)).isPresent()
            && !state.is(Field.DEACTIVATED);
    if (!hasSessions) {
      if (owed) {
        steps.add(
            new UserStep.EndSessions(List.of(), false, Optional.of(logout(List.of()))), needs);
      }
    } else if (offboards || unfinished) {
      endAll(unfinished || owed, owed, needs);
    } else if (owed
        && (!Needs.hasTokens(user) || steps.read(Part.TOKENS, needs, SESSIONS_ENDED))
        && steps.read(Part.SESSIONS, needs, SESSIONS_ENDED)) {
      endOthers(needs);
    }
  }

  void removePushers(Account state, Set<Precondition> needs) {
    if (offboards
        && !state.is(Field.DEACTIVATED)
        && steps.read(Part.PUSHERS, needs)
        && known.pushers() > 0) {
      UserStep step = new UserStep.RemovePushers(known.pushers());
      if (steps.hasDone(step)) {
        refusals.add(Shortfalls.pushersLeft(goal.id(), known.pushers()));
      }
      steps.add(step, needs);
    }
  }

  private void endAll(boolean evenIfNone, boolean owed, Set<Precondition> needs) {
    if (!steps.read(Part.SESSIONS, needs, SESSIONS_ENDED)
        || (known.sessions().isEmpty() && !evenIfNone)) {
      return;
    }
    UserStep.EndSessions step =
        new UserStep.EndSessions(
            known.sessions(),
            true,
            owed ? Optional.of(logout(known.sessions())) : Optional.empty());
    if (steps.hasDone(step) && !known.sessions().isEmpty()) {
      refusals.add(Shortfalls.sessionsLeft(goal.id()));
      steps.lose(SESSIONS_ENDED);
    }
    add(step, needs);
  }

  /** A retry ends only what the first try was to end, so that nobody is logged out twice. */
  private void endOthers(Set<Precondition> needs) {
    Optional<Token> held =
        facts.tokens().flatMap(TokenObservation::ledger).flatMap(Ledger::current);
    Optional<List<String>> meant =
        known
            .logout()
            .filter(last -> last.at().equals(user.spec().logoutAt()))
            .map(Logout::sessions);
    List<LiveSession> doomed =
        known.sessions().stream()
            .filter(session -> held.filter(session::carries).isEmpty())
            .filter(
                session -> meant.map(digests -> digests.contains(session.digest())).orElse(true))
            .toList();
    add(
        new UserStep.EndSessions(
            doomed, doomed.equals(known.sessions()), Optional.of(logout(doomed))),
        needs);
  }

  private void add(UserStep.EndSessions step, Set<Precondition> needs) {
    steps.add(
        new PlannedStep(step, needs, !step.sessions().isEmpty(), Optional.empty()), SESSIONS_ENDED);
  }

  private Logout logout(List<LiveSession> doomed) {
    return new Logout(
        requireNonNull(user.spec().logoutAt()),
        false,
        doomed.size() > MOST_RECORDED ? null : doomed.stream().map(LiveSession::digest).toList());
  }

  private boolean isObserved() {
    return offboards && goal.terms().mode() == Mode.OBSERVE && facts.seen().account().isPresent();
  }
}
