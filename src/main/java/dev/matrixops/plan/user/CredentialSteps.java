package dev.matrixops.plan.user;

import static dev.matrixops.plan.user.Precondition.DEVICE_KEPT;
import static dev.matrixops.plan.user.Precondition.PASSWORD_IN_PLACE;
import static dev.matrixops.plan.user.Precondition.TOKENS_REVOKED;
import static dev.matrixops.plan.user.Sequence.and;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.credentials.PasswordStep;
import dev.matrixops.plan.credentials.TokenGoal;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.credentials.TokenPlan;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.credentials.WantedToken;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.plan.user.UserStep.Tokens.Purpose;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The steps for the password and the tokens. {@link CredentialPlanner} decides what they are. */
final class CredentialSteps {
  private final UserGoal goal;
  private final DesiredAccount desired;
  private final UserFacts facts;
  private final Sequence steps;
  private final List<Refusal> refusals = new ArrayList<>();

  /** The states of the account for which tokens are yet to be revoked. */
  private List<Account> unanswered = List.of();

  private boolean passwordInPlace;
  private String remark = "";

  CredentialSteps(UserGoal goal, DesiredAccount desired, UserFacts facts, Sequence steps) {
    this.goal = goal;
    this.desired = desired;
    this.facts = facts;
    this.steps = steps;
  }

  /** A resource that does not write its account still ends the tokens that it may not keep. */
  void standAside(Plan account) {
    boolean observes = goal.terms().mode() == Mode.OBSERVE;
    if ((observes && !Needs.hasTokens(goal.user())) || !readTokens(Set.of())) {
      return;
    }
    boolean dismissed =
        account.refusal().map(Refusal::reason).filter(Access::dismisses).isPresent()
            || goal.access().isSuperseded();
    TokenGoal tokens = tokenGoal(dismissed, Optional.empty());
    List<Account> states = facts.seen().account().stream().toList();
    TokenPlan plan = plan(states.isEmpty() ? tokens.givenUp() : tokens, states);
    add(Purpose.REVOKE, plan, plan.withoutAdmin(), Set.of());
  }

  /** Gives a device from before MAS its session, ahead of the steps that would cost it its keys. */
  void keepDevice(Account state, Set<Precondition> needs) {
    MatrixUserStatus.IssuedToken issued = goal.user().status().accessToken();
    if (desired.token().orElse(null) instanceof DesiredToken.Session token
        && !(issued != null
            && issued.sessionId() != null
            && token.deviceId().equals(issued.deviceId()))
        && facts.first().isPresent()
        && !state.is(Field.DEACTIVATED)
        && steps.read(Part.DEVICES, needs, DEVICE_KEPT)) {
      if (facts.seen().unread().containsKey(Field.DEVICES)) {
        steps.lose(DEVICE_KEPT);
      } else if (facts.seen().devices().stream()
              .anyMatch(device -> device.id().equals(token.deviceId()))
          && readTokens(needs, DEVICE_KEPT)) {
        TokenPlan plan = plan(tokenGoal(false, wanted(state)), List.of(state));
        add(Purpose.KEEP_DEVICE, plan, plan.steps().toList(), needs, DEVICE_KEPT);
      }
    }
  }

  void revoke(Account state, Set<Precondition> needs) {
    if (readTokens(needs, TOKENS_REVOKED)) {
      // A token that this pass has provided never knew the account as the pass found it.
      List<Account> states =
          steps.hasDone(new UserStep.Tokens(Purpose.PROVIDE, List.of()))
              ? List.of(state)
              : Stream.concat(facts.first().stream(), Stream.of(state)).toList();
      TokenPlan plan = plan(tokenGoal(false, wanted(state)), states);
      if (add(Purpose.REVOKE, plan, plan.withdrawal(), needs, TOKENS_REVOKED)) {
        unanswered = states;
      }
    }
  }

  void password(Account state, Set<Precondition> needs) {
    if (desired.password().isEmpty()
        || state.is(Field.DEACTIVATED)
        || Comparison.endsDeactivated(desired, state)) {
      return;
    }
    if (steps.read(Part.PASSWORD, needs, PASSWORD_IN_PLACE)
        && facts.password() != PasswordStep.KEEP) {
      boolean logsOut = facts.password() == PasswordStep.SEND_AND_LOG_OUT;
      boolean mayHaveDevices =
          facts.first().filter(found -> !found.is(Field.DEACTIVATED)).isPresent();
      steps.add(
          new PlannedStep(
              new UserStep.SetPassword(logsOut),
              needs,
              logsOut && mayHaveDevices,
              Optional.empty()),
          PASSWORD_IN_PLACE);
    }
    passwordInPlace = steps.holds(PASSWORD_IN_PLACE);
  }

  /** {@code beforeIssue} adds what a new token rests on, given the same preconditions. */
  void provide(Account state, Set<Precondition> needs, Consumer<Set<Precondition>> beforeIssue) {
    if (facts.tokens().isEmpty() || !steps.holds(TOKENS_REVOKED)) {
      return;
    }
    Optional<WantedToken> wanted = wanted(state);
    TokenPlan plan =
        plan(
            tokenGoal(false, wanted),
            Stream.concat(unanswered.stream(), Stream.of(state)).toList());
    if (plan.has(TokenStep.Issue.class)) {
      beforeIssue.accept(needs);
    }
    add(
        Purpose.PROVIDE,
        plan,
        unanswered.isEmpty() ? plan.steps().toList() : plan.provision(),
        and(needs, Precondition.EARLIER_KEYS_NOTED),
        Precondition.TOKEN_IN_PLACE);
    if (wanted.isEmpty() || plan.has(TokenStep.Publish.class)) {
      return;
    }
    steps.lose(Precondition.TOKEN_IN_PLACE);
    if (desired.states(Field.LOCKED, true)) {
      remark = "Its device logs in once it is unlocked.";
    } else if (state.is(Field.LOCKED) && !desired.states(Field.LOCKED, false)) {
      refusals.add(
          new Refusal(
              Reason.REJECTED,
              goal.id()
                  + " is locked, so its device cannot log in. Set spec.locked to false to unlock"
                  + " it, or to true to accept that."));
    }
  }

  List<Refusal> refusals() {
    return refusals;
  }

  String remark() {
    return remark;
  }

  /** Returns whether the step is going to run. */
  private boolean add(
      Purpose purpose,
      TokenPlan plan,
      List<TokenStep> part,
      Set<Precondition> needs,
      Precondition... gives) {
    UserStep step = new UserStep.Tokens(purpose, part);
    boolean runs = false;
    if (!part.isEmpty() && !steps.hasDone(step)) {
      if (part.stream().anyMatch(TokenStep.Publish.class::isInstance)
          && !plan.has(TokenStep.Issue.class)) {
        steps.read(Part.TOKEN_VALIDITY, needs, TOKENS_REVOKED);
      }
      if (plan.has(TokenStep.Revoke.class) || plan.has(TokenStep.Disarm.class)) {
        steps.read(Part.OWN_TOKENS, needs, TOKENS_REVOKED);
      }
      boolean destroysKeys = part.stream().anyMatch(one -> DeviceLoss.of(one, part).isPresent());
      runs =
          steps.add(
              new PlannedStep(step, and(needs, TOKENS_REVOKED), destroysKeys, Optional.empty()),
              gives);
    }
    remark = plan.remark();
    plan.refusal()
        .ifPresent(
            why -> {
              refusals.add(why);
              steps.lose(gives);
            });
    return runs;
  }

  private boolean readTokens(Set<Precondition> needs, Precondition... gives) {
    return (goal.user().spec().accessToken() != null || Needs.hasTokens(goal.user()))
        && steps.read(Part.TOKENS, needs, gives)
        && facts.tokens().isPresent();
  }

  private TokenPlan plan(TokenGoal tokens, List<Account> states) {
    TokenObservation stored = facts.tokens().orElseThrow();
    var seen =
        new TokenObservation(
            stored.ledger(), stored.facts(), states, stored.ownTokens(), stored.time());
    if (goal.terms().mode() == Mode.ENFORCE
        && facts.leaver().owesLogout(goal.user(), facts.seen().time())) {
      seen = seen.with(TokenObservation.Fact.LOGGING_OUT);
    }
    boolean going = stored.facts().contains(TokenObservation.Fact.NAMESPACE_GOING);
    return CredentialPlanner.plan(
        going ? tokens.givenUp() : tokens,
        passwordInPlace ? seen.with(TokenObservation.Fact.PASSWORD_IN_PLACE) : seen);
  }

  private TokenGoal tokenGoal(boolean dismissed, Optional<WantedToken> wanted) {
    return TokenGoal.of(
        goal.user(),
        goal.terms().mode() == Mode.OBSERVE,
        dismissed,
        wanted,
        goal.access().others());
  }

  private Optional<WantedToken> wanted(Account state) {
    if (Comparison.endsDeactivated(desired, state)) {
      return Optional.empty();
    }
    return desired
        .token()
        .map(
            token ->
                WantedToken.of(
                        token, state, goal.operator().toString(), goal.around().adminChanged())
                    .withClientUrl(goal.access().rules().clientUrl()));
  }
}
