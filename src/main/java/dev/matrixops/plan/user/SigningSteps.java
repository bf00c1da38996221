package dev.matrixops.plan.user;

import static dev.matrixops.plan.user.Precondition.EARLIER_KEYS_NOTED;
import static dev.matrixops.plan.user.Precondition.KEYS_IN_STEP;
import static dev.matrixops.plan.user.Precondition.PASSWORD_IN_PLACE;
import static dev.matrixops.plan.user.Precondition.TOKEN_IN_PLACE;
import static dev.matrixops.plan.user.Sequence.and;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.keys.Custody;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.api.MatrixUserStatus.DeviceKeys;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.signing.DeviceTrust;
import dev.matrixops.plan.signing.SigningPlanner;
import dev.matrixops.plan.signing.SigningStep;
import dev.matrixops.plan.user.UserFacts.Part;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The steps for spec.crossSigning. {@link SigningPlanner} decides what they are. */
final class SigningSteps {
  final List<Refusal> refusals = new ArrayList<>();

  private final UserGoal goal;
  private final UserFacts facts;
  private final Sequence steps;
  private final Optional<SigningPlanner> planner;

  /** What the status remembers once the steps so far have run. */
  private Optional<DeviceKeys> record;

  private String remark = "";

  SigningSteps(UserGoal goal, UserFacts facts, Sequence steps) {
    this.goal = goal;
    this.facts = facts;
    this.steps = steps;
    this.planner = goal.signing();
    this.record = facts.signing().record();
  }

  void readIfObserved(Account state) {
    if (goal.terms().mode() == Mode.OBSERVE && appliesTo(state)) {
      steps.read(Part.KEYS, Set.of());
    }
  }

  /** Adds what a resource that only observes has found. */
  Plan amend(Plan account) {
    Optional<Difference> found =
        goal.terms().mode() == Mode.OBSERVE
            ? planner.flatMap(signing -> facts.signing().published().flatMap(signing::difference))
            : Optional.empty();
    if (found.isEmpty()) {
      return account;
    }
    List<Difference> all = Stream.concat(account.differences().stream(), found.stream()).toList();
    return new Plan(
        account.standing(),
        all,
        account.steps(),
        account
            .refusal()
            .filter(why -> why.reason() != Reason.DRIFTED)
            .or(() -> AccountPlanner.drifted(goal.id(), all, goal.mayEnforce(facts.seen()))));
  }

  /**
   * Comes before a new token exists. Where an older one still works, nothing here holds the new one
   * back: a renewal is no occasion for new keys, and a token on another device has to end.
   */
  void beforeNewToken(Set<Precondition> needs) {
    if (planner.isEmpty()) {
      return;
    }
    String device = planner.get().deviceId();
    TokenObservation tokens = facts.tokens().orElseThrow();
    Precondition[] gives =
        tokens.hasWorkingToken(device) || tokens.hasTokenOff(device)
            ? new Precondition[0]
            : new Precondition[] {EARLIER_KEYS_NOTED};
    if (!steps.read(Part.DEVICES, needs, gives)) {
      return;
    }
    if (!facts.seen().unread().containsKey(Field.DEVICES)
        && facts.seen().devices().stream().noneMatch(found -> found.id().equals(device))) {
      note(DeviceTrust.beforeNewToken(record, device, PublishedKeys.NONE), needs, gives);
    } else if (gives.length > 0 && steps.read(Part.KEYS, needs, gives)) {
      note(
          DeviceTrust.beforeNewToken(record, device, facts.signing().published().orElseThrow()),
          needs,
          gives);
    }
  }

  void sign(Account state, Set<Precondition> needs) {
    if (!appliesTo(state)) {
      return;
    }
    SigningPlanner signing = planner.orElseThrow();
    Set<Precondition> asBot = and(needs, TOKEN_IN_PLACE, KEYS_IN_STEP);
    boolean locked = state.is(Field.LOCKED);
    // The first read brings the public keys along, so the second is for where it cannot be made.
    boolean knowsCustody = !locked && steps.read(Part.SECRET_STORAGE, asBot, KEYS_IN_STEP);
    if (!steps.read(Part.KEYS, needs)) {
      return;
    }
    PublishedKeys keys = facts.signing().published().orElseThrow();
    Optional<Custody> custody = facts.signing().custody().filter(any -> knowsCustody);
    DeviceKeys seen =
        DeviceTrust.after(
            record,
            signing.deviceId(),
            keys,
            facts.tokens().map(TokenObservation::age).orElse(Duration.ZERO));
    note(seen, needs, KEYS_IN_STEP);
    signing.distrust(keys, seen).ifPresent(refusals::add);
    custody.flatMap(signing::conflict).ifPresent(refusals::add);
    List<SigningStep> writes = signing.steps(keys, custody, seen);
    if (locked) {
      remark = writes.isEmpty() ? "" : "Cross-signing goes on once it is unlocked.";
      return;
    }
    for (SigningStep write : writes) {
      UserStep step = new UserStep.CrossSign(write);
      if (steps.hasDone(step)) {
        refusals.add(signing.withoutEffect());
        return;
      }
      steps.add(
          step,
          write == SigningStep.REPLACE_SELF_SIGNING_KEY ? and(asBot, PASSWORD_IN_PLACE) : asBot,
          KEYS_IN_STEP);
    }
    if (keys.device().isEmpty()) {
      remark =
          "The device " + signing.deviceId() + " is signed once the bot has uploaded its keys.";
    }
  }

  String remark() {
    return remark;
  }

  private boolean appliesTo(Account state) {
    return planner.isPresent()
        && !state.is(Field.DEACTIVATED)
        && !Comparison.endsDeactivated(goal.desired(), state);
  }

  private void note(DeviceKeys next, Set<Precondition> needs, Precondition... gives) {
    if (!record.equals(Optional.of(next))
        && steps.add(new UserStep.NoteDeviceKeys(next), needs, gives)) {
      record = Optional.of(next);
    }
  }
}
