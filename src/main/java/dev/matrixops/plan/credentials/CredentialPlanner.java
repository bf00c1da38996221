package dev.matrixops.plan.credentials;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.credentials.TokenGoal.Entitlement;
import dev.matrixops.plan.credentials.TokenObservation.Fact;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Decides what happens to a MatrixUser's tokens and password. The operator and the plan command
 * both ask here.
 *
 * <p>Revoking a device's token destroys the device's keys. So that takes something that a person
 * did, and never follows from something that is merely missing or unknown.
 */
public final class CredentialPlanner {
  /** Bounds the ledger when somebody keeps changing the ttl. */
  private static final int MOST_REPLACED = 8;

  private final TokenGoal goal;
  private final TokenObservation seen;
  private final List<Token> kept;
  private String remark = "";
  private Optional<Refusal> refusal = Optional.empty();

  private CredentialPlanner(TokenGoal goal, TokenObservation seen) {
    this.goal = goal;
    this.seen = seen;
    this.kept = new ArrayList<>(seen.ledger().map(all -> all.live(seen.time())).orElse(List.of()));
  }

  public static TokenPlan plan(TokenGoal goal, TokenObservation seen) {
    CredentialPlanner planner = new CredentialPlanner(goal, seen);
    List<TokenStep> withdrawal = planner.withdrawal();
    List<TokenStep> provision =
        goal.wanted().isEmpty() || seen.is(Field.DEACTIVATED)
            ? List.of()
            : planner.provision(goal.wanted().get());
    return new TokenPlan(withdrawal, provision, planner.remark, planner.refusal);
  }

  /**
   * Compares two fingerprints. What stands before the colon names the key, and under another key,
   * as after a restore, the password is probably the same.
   *
   * @param restored whether the resource has come back from a backup, without its status
   */
  public static PasswordStep password(
      MatrixUserSpec.Password spec, Optional<String> recorded, String wanted, boolean restored) {
    if (recorded.equals(Optional.of(wanted))) {
      return PasswordStep.KEEP;
    }
    boolean isNew =
        recorded
            .map(old -> old.startsWith(wanted.substring(0, wanted.indexOf(':') + 1)))
            .orElse(!restored);
    return isNew && Boolean.TRUE.equals(spec.logoutDevices())
        ? PasswordStep.SEND_AND_LOG_OUT
        : PasswordStep.SEND;
  }

  /** Whether a row of the sweep gives reason to look at the tokens that a status describes. */
  public static boolean suspects(MatrixUserStatus.IssuedToken token, Account account) {
    boolean minted = token.deviceId() == null && token.expiresAt() != null;
    return account.is(Field.DEACTIVATED)
        || (Boolean.TRUE.equals(token.admin()) && !account.is(Field.ADMIN))
        || (minted && account.is(Field.SHADOW_BANNED) != Boolean.TRUE.equals(token.shadowBanned()));
  }

  private List<TokenStep> withdrawal() {
    Ledger ledger = seen.ledger().orElse(null);
    List<TokenStep> steps = new ArrayList<>();
    if (ledger == null) {
      return steps;
    }
    if (ledger.pending() != null) {
      steps.add(new TokenStep.UndoLostRequest());
    }
    boolean over =
        goal.entitlement() == Entitlement.GIVEN_UP
            // Synapse leaves minted tokens alive when it deactivates their user.
            || seen.accounts().stream().anyMatch(account -> account.is(Field.DEACTIVATED));
    boolean everything = over || seen.shows(Fact.SECRET_DELETED);
    steps.addAll(end(token -> over || (everything && !token.hasSession()) || isOutlawed(token)));
    steps.addAll(disarmSessions(ledger));
    boolean emptied =
        goal.wanted().isEmpty() && ledger.current().filter(this::isOutlawed).isPresent();
    if (kept.isEmpty() && (everything || emptied || seen.shows(Fact.LEDGER_DELETED))) {
      steps.add(new TokenStep.DeleteSecrets());
    } else if (seen.shows(Fact.LEDGER_DELETED)) {
      steps.add(new TokenStep.RewriteLedger());
    }
    return steps;
  }

  /**
   * A session's token can end without its device, so the keys stay unless it is given up for good.
   */
  private List<TokenStep> disarmSessions(Ledger ledger) {
    boolean all = seen.shows(Fact.SECRET_DELETED) || goal.entitlement() == Entitlement.DISMISSED;
    // A session's scope would outlast the account's flag, also where the spec is not acted on.
    boolean demoted =
        goal.wanted().filter(wanted -> !wanted.reachesAdminApi()).isPresent()
            || (!seen.accounts().isEmpty() && !seen.is(Field.ADMIN));
    List<TokenStep> steps = disarm(token -> all || (demoted && token.reachesAdminApi()));
    if ((all || goal.wanted().isEmpty())
        && ledger.unpublished() == null
        && ledger.current().map(Token::disarmed).filter(kept::contains).isPresent()) {
      steps.add(new TokenStep.Unpublish());
    }
    return steps;
  }

  /** A login from before a device had sessions ends with the first of them. */
  private List<TokenStep> disarm(Predicate<Token> which) {
    List<TokenStep> steps = new ArrayList<>();
    for (Token token : kept.stream().filter(Token::canBeDisarmed).filter(which).toList()) {
      Optional<TokenStep> step =
          useOf(token)
              .map(use -> spare(token, use))
              .orElse(Optional.of(new TokenStep.Disarm(token)));
      if (step.isPresent()) {
        steps.add(step.get());
        kept.set(kept.indexOf(token), token.disarmed());
      }
    }
    for (Token login : List.copyOf(kept)) {
      if (!login.hasSession()
          && useOf(login).isEmpty()
          && kept.stream().anyMatch(other -> other.isDisarmed() && other.isOn(login.device()))) {
        steps.add(new TokenStep.Disarm(login));
        steps.add(new TokenStep.Abandon(login, Optional.empty()));
        kept.remove(login);
      }
    }
    return steps;
  }

  /** The lesser reasons end only a minted token, which has no keys to lose. */
  private boolean isOutlawed(Token token) {
    return token.minted()
        && (goal.entitlement() == Entitlement.DISMISSED
            || (seen.shows(Fact.LOGGING_OUT)
                && !seen.ledger().flatMap(Ledger::current).equals(Optional.of(token)))
            || seen.shows(Fact.LEDGER_DELETED)
            || seen.accounts().stream()
                .anyMatch(account -> account.is(Field.SHADOW_BANNED) != token.mintedUnderBan()));
  }

  private List<TokenStep> provision(WantedToken wanted) {
    List<TokenStep> steps = new ArrayList<>();
    Optional<Token> current = seen.ledger().flatMap(Ledger::current).filter(kept::contains);
    if (seen.shows(Fact.TOKEN_DEAD)
        || current.filter(token -> wanted.isMetBy(token, seen.time())).isEmpty()) {
      if (wanted.needsLogin() && (seen.is(Field.LOCKED) || !seen.shows(Fact.PASSWORD_IN_PLACE))) {
        return steps;
      }
      if (seen.shows(Fact.TOKEN_DEAD)) {
        // What stopped it may pass, as when its device comes back with the new token.
        steps.addAll(disarm(token -> token.isOn(wanted.deviceId())));
      }
      List<Token> surplus = List.copyOf(kept.subList(0, Math.max(0, kept.size() - MOST_REPLACED)));
      steps.addAll(end(token -> (token.minted() || token.hasSession()) && surplus.contains(token)));
      steps.add(new TokenStep.Issue(wanted));
    }
    steps.add(new TokenStep.Publish(wanted));
    // Only now, so that the Secret never holds a token that is dead by our doing.
    steps.addAll(end(token -> !token.isOn(wanted.deviceId()) || token.isSpent(seen.time())));
    return steps;
  }

  private List<TokenStep> end(Predicate<Token> which) {
    List<TokenStep> steps = new ArrayList<>();
    for (Token token : kept.stream().filter(which).toList()) {
      List<TokenStep> ending =
          useOf(token).map(use -> spare(token, use).stream().toList()).orElseGet(() -> end(token));
      steps.addAll(ending);
      if (!ending.isEmpty()) {
        kept.remove(token);
      }
    }
    return steps;
  }

  private List<TokenStep> end(Token token) {
    TokenStep forget = new TokenStep.Abandon(token, Optional.empty());
    if (Boolean.TRUE.equals(token.borrowed())) {
      return List.of(forget);
    }
    if (token.device().filter(goal.sharedDevices()::contains).isEmpty()
        || seen.is(Field.DEACTIVATED)) {
      return List.of(new TokenStep.Revoke(token));
    }
    if (token.hasSession()
        || kept.stream().anyMatch(other -> other.hasSession() && other.isOn(token.device()))) {
      // The other resource keeps the device, and would never end this token.
      return token.isDisarmed() ? List.of(forget) : List.of(new TokenStep.Disarm(token), forget);
    }
    return List.of(
        new TokenStep.Abandon(
            token,
            Optional.of(
                "Another MatrixUser declares the device "
                    + token.deviceId()
                    + ", so it keeps its keys and its earlier token. To end both, delete the Secret"
                    + " of that resource's token.")));
  }

  /** All tokens of one device end together. */
  private Optional<TokenObservation.Use> useOf(Token token) {
    return seen.ledger().orElseThrow().tokens().stream()
        .filter(other -> other.equals(token) || (!token.minted() && other.isOn(token.device())))
        .flatMap(other -> Stream.ofNullable(seen.ownTokens().get(other.secret())))
        .findFirst();
  }

  /** The operator never revokes the token that it works with. */
  private Optional<TokenStep> spare(Token token, TokenObservation.Use use) {
    String fact =
        "The MatrixHomeserver "
            + use.homeserver()
            + " works with this resource's token, so that is not revoked";
    if (goal.entitlement() == Entitlement.GIVEN_UP && !use.sharesSecret()) {
      return Optional.of(new TokenStep.Abandon(token, Optional.of(fact + ".")));
    }
    remark =
        fact
            + token
                .expiryText()
                .map(end -> ", but not renewed either: it expires at " + end)
                .orElse("")
            + ". Give the MatrixHomeserver a token of its own.";
    if (goal.entitlement() == Entitlement.GIVEN_UP) {
      refusal = Optional.of(new Refusal(Reason.PROTECTED, remark));
    }
    return Optional.empty();
  }
}
