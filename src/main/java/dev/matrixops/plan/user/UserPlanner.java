package dev.matrixops.plan.user;

import static dev.matrixops.plan.user.Precondition.ACCOUNT_CLAIMED;
import static dev.matrixops.plan.user.Precondition.DEVICE_KEPT;
import static dev.matrixops.plan.user.Precondition.IMAGE_UPLOADED;
import static dev.matrixops.plan.user.Precondition.LIFECYCLE_SETTLED;
import static dev.matrixops.plan.user.Precondition.PASSWORD_IN_PLACE;
import static dev.matrixops.plan.user.Precondition.RESTRICTED;
import static dev.matrixops.plan.user.Precondition.SERVER_UP;
import static dev.matrixops.plan.user.Precondition.SESSIONS_ENDED;
import static dev.matrixops.plan.user.Precondition.TOKENS_REVOKED;
import static dev.matrixops.plan.user.Precondition.TURN;
import static dev.matrixops.plan.user.Sequence.and;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.api.Mode;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.AuthorityRules;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.pass.NewAccount;
import dev.matrixops.plan.pass.Shortfalls;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.user.UserFacts.Part;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Puts all that a MatrixUser needs into one order: access is taken away first, and given last. */
public final class UserPlanner {
  private static final Set<Precondition> CLAIMED = Set.of(ACCOUNT_CLAIMED);
  private static final Set<Precondition> UNDISTURBED = and(CLAIMED, SERVER_UP, DEVICE_KEPT);
  private static final Set<Precondition> SETTLED = and(UNDISTURBED, LIFECYCLE_SETTLED);
  private static final Set<Precondition> SECURED =
      and(SETTLED, RESTRICTED, TOKENS_REVOKED, PASSWORD_IN_PLACE, SESSIONS_ENDED);
  private static final Set<Precondition> AT_LEISURE = and(SETTLED, TURN);

  private final UserGoal goal;
  private final UserFacts facts;
  private final Progress progress;
  private final Sequence steps;
  private final DesiredAccount stated;
  private final DesiredAccount desired;
  private final CredentialSteps credentials;
  private final RoomSteps rooms;
  private final LeaverSteps leaver;
  private final SigningSteps signing;
  private final List<Field> paused = new ArrayList<>();
  private Plan account;

  /** The account once the steps so far have run. */
  private Account state;

  private UserPlanner(UserGoal goal, UserFacts facts, Progress progress) {
    this.goal = goal;
    this.facts = facts;
    this.progress = progress;
    this.steps = new Sequence(facts, progress);
    // Until the image is uploaded, its name stands for its URL.
    this.stated =
        facts.knows(Part.AVATAR)
            ? Intent.withAvatar(
                goal.stated(), facts.avatar().map(image -> image.url().orElse(image.source())))
            : goal.stated();
    this.desired = stated.under(goal.terms().authority());
    this.credentials = new CredentialSteps(goal, desired, facts, steps);
    this.rooms = new RoomSteps(goal, facts, steps);
    this.leaver = new LeaverSteps(goal, facts, steps);
    this.signing = new SigningSteps(goal, facts, steps);
    this.state =
        facts
            .seen()
            .account()
            .orElseGet(() -> Account.of(goal.id(), facts.seen().time(), List.of()));
    Terms terms =
        progress.hasDone(new UserStep.Claim()) && exists()
            ? goal.terms().holding(state)
            : goal.terms();
    this.account =
        goal.user().isMarkedForDeletion()
            ? AccountPlanner.planDeletion(stated, facts.seen(), terms)
            : signing.amend(
                leaver.amend(
                    rooms.amend(AccountPlanner.plan(stated, facts.seen(), terms), desired, terms)));
  }

  public static UserPlan plan(UserGoal goal, UserFacts facts, Progress progress) {
    return new UserPlanner(goal, facts, progress).plan();
  }

  private UserPlan plan() {
    if (state.is(Field.DEACTIVATED)
        && account.standing() != Plan.Standing.ASIDE
        && (progress.hasTriedToJoin() || goal.terms().unfinished().contains(Field.ROOMS))) {
      credentials.revoke(state, CLAIMED);
      steps.add(new UserStep.FinishDeactivation(), CLAIMED);
      account =
          new Plan(
              account.standing(),
              account.differences(),
              List.of(),
              Optional.of(Shortfalls.deactivatedMeanwhile(goal.id())));
      return result();
    }
    readWhatDecidesTheStanding();
    if (account.standing() == Plan.Standing.ASIDE) {
      credentials.standAside(account);
      return result();
    }
    claim();
    takeAccessAway();
    giveAccess();
    return result();
  }

  /**
   * Only an account that is the resource's own, or is to be adopted whatever it is like, is written
   * before all is known.
   */
  private void readWhatDecidesTheStanding() {
    boolean decided =
        account.standing() == Plan.Standing.HELD
            || (account.standing() == Plan.Standing.ADOPT && goal.terms().adopt());
    if (decided
        || goal.user().isMarkedForDeletion()
        || state.foreign()
        || goal.terms().grant().excludes(state)) {
      return;
    }
    readHolders(Set.of(), ACCOUNT_CLAIMED);
    if (exists()) {
      readDevices(Set.of(), ACCOUNT_CLAIMED);
      readUploads(Set.of(), ACCOUNT_CLAIMED);
      readAvatar(Set.of(), ACCOUNT_CLAIMED);
      rooms.readIfTheyBear();
      leaver.readIfObserved();
      signing.readIfObserved(state);
    }
  }

  private void claim() {
    if (!goal.user().isMarkedForDeletion()) {
      steps.add(new UserStep.Claim(), CLAIMED, ACCOUNT_CLAIMED);
    }
    if (account.standing() == Plan.Standing.CREATE) {
      NewAccount wanted = NewAccount.of(account);
      steps.add(new UserStep.Create(wanted), CLAIMED, ACCOUNT_CLAIMED);
      state = Effects.after(state, wanted.creation());
    }
  }

  private void takeAccessAway() {
    write(Step.Register.class::isInstance, CLAIMED);
    credentials.keepDevice(state, CLAIMED);
    leaver.begin(state, CLAIMED);
    write(Step::restricts, CLAIMED);
    credentials.revoke(state, CLAIMED);
    readHolders(UNDISTURBED, LIFECYCLE_SETTLED);
    // After a reactivation nothing would show that a token has outlived the deactivation.
    write(Step.Reactivate.class::isInstance, and(UNDISTURBED, TOKENS_REVOKED));
    credentials.password(state, UNDISTURBED);
    // After a new password, so that the old one starts no further session.
    leaver.endSessions(state, CLAIMED);
    leaver.removePushers(state, and(CLAIMED, SESSIONS_ENDED));
    write(UserPlanner::isPlainChange, SETTLED);
    rooms.takeAway(state, and(CLAIMED, TURN));
    readDevices(AT_LEISURE);
    write(Step.DeleteDevices.class::isInstance, AT_LEISURE);
  }

  private void giveAccess() {
    write(UserPlanner::lifts, SECURED);
    credentials.provide(
        state, and(UNDISTURBED, TOKENS_REVOKED, SESSIONS_ENDED), signing::beforeNewToken);
    // From here on a step can take long. A new profile comes after the removals, which its
    // announcement could undo.
    rooms.awaitThoseThatMayLose(and(CLAIMED, TURN));
    signing.sign(state, and(AT_LEISURE, TOKENS_REVOKED));
    write(step -> changes(step, Field.DISPLAY_NAME), AT_LEISURE);
    readAvatar(AT_LEISURE, IMAGE_UPLOADED);
    if (facts.avatar().filter(image -> image.url().isEmpty()).isPresent()
        && account.steps().stream().anyMatch(step -> changes(step, Field.AVATAR_URL))) {
      steps.add(new UserStep.UploadAvatar(), AT_LEISURE, IMAGE_UPLOADED);
    }
    write(step -> changes(step, Field.AVATAR_URL), and(AT_LEISURE, IMAGE_UPLOADED));
    readUploads(AT_LEISURE);
    write(step -> step instanceof Step.PurgeMedia && state.is(Field.ERASED), AT_LEISURE);
    rooms.give(
        steps.holds(PASSWORD_IN_PLACE) ? Eligibility.of(desired, state) : Eligibility.INELIGIBLE,
        and(UNDISTURBED, TURN));
    if (progress.hasTriedToJoin()) {
      // Synapse lets an admin put a deactivated account into a room.
      steps.read(Part.STILL_ACTIVE, CLAIMED);
    }
  }

  private void write(Predicate<Step> which, Set<Precondition> needs) {
    for (Step step : account.steps()) {
      if (!which.test(step)) {
        continue;
      }
      Precondition[] gives =
          step.fields().contains(Field.DEACTIVATED)
              ? new Precondition[] {LIFECYCLE_SETTLED}
              : step.restricts() ? new Precondition[] {RESTRICTED} : new Precondition[0];
      UserStep write = new UserStep.Write(step);
      Optional<String> keyLoss = AuthorityRules.of(goal.terms().authority()).keyLoss(step, state);
      if (isPaused(step) && !progress.hasDone(write)) {
        paused.addAll(step.fields());
        steps.lose(gives);
      } else if (steps.add(
          new PlannedStep(write, needs, step.irreversible() || keyLoss.isPresent(), keyLoss),
          gives)) {
        state = Effects.after(state, step);
      }
    }
  }

  /** Whoever keeps lifting a restriction must not win by persistence. */
  private boolean isPaused(Step step) {
    return (step instanceof Step.Reactivate || step instanceof Step.Change)
        && !step.restricts()
        && !Collections.disjoint(step.fields(), goal.around().pausedFields());
  }

  private void readHolders(Set<Precondition> needs, Precondition... gives) {
    if (goal.terms().mode() == Mode.ENFORCE && !desired.identities().isEmpty()) {
      steps.read(Part.HOLDERS, needs, gives);
    }
  }

  private void readDevices(Set<Precondition> needs, Precondition... gives) {
    if (desired.maxIdle().isPresent()) {
      steps.read(Part.DEVICES, needs, gives);
    }
  }

  private void readUploads(Set<Precondition> needs, Precondition... gives) {
    if (desired.purges()) {
      steps.read(Part.UPLOADS, needs, gives);
    }
  }

  private void readAvatar(Set<Precondition> needs, Precondition... gives) {
    if (desired.indirect().contains(Field.AVATAR) && !Comparison.endsDeactivated(desired, state)) {
      steps.read(Part.AVATAR, needs, gives);
    }
  }

  private UserPlan result() {
    List<Refusal> refusals = new ArrayList<>(credentials.refusals());
    account.refusal().ifPresent(refusals::add);
    refusals.addAll(leaver.refusals);
    refusals.addAll(signing.refusals);
    List<Difference> unrepaired = new ArrayList<>(rooms.unrepaired());
    if (!paused.isEmpty()) {
      refusals.add(Shortfalls.contended(goal.id(), paused));
      unrepaired.addAll(0, account.differences());
    }
    return new UserPlan(
        steps.steps(),
        account,
        stated,
        exists() || account.standing() == Plan.Standing.CREATE
            ? Optional.of(state)
            : Optional.empty(),
        rooms.plan(),
        refusals,
        rooms.refusals(),
        unrepaired,
        rooms.orphaned(),
        credentials.remark().isEmpty() ? signing.remark() : credentials.remark());
  }

  private boolean exists() {
    return facts.seen().account().isPresent();
  }

  /** Whether it lifts a restriction or promotes, and so lets whoever has a session do more. */
  private static boolean lifts(Step step) {
    return step instanceof Step.Change change
        && change.attribute() instanceof Attribute.Flag
        && !step.restricts();
  }

  private static boolean isPlainChange(Step step) {
    return step instanceof Step.Change change
        && !(change.attribute() instanceof Attribute.Flag)
        && !change.attribute().field().isProfile();
  }

  private static boolean changes(Step step, Field field) {
    return step instanceof Step.Change change && change.attribute().field() == field;
  }
}
