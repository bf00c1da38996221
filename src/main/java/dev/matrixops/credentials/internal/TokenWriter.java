package dev.matrixops.credentials.internal;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.CredentialAuthority;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.TokenGoal;
import dev.matrixops.plan.credentials.TokenObservation;
import dev.matrixops.plan.credentials.TokenPlan;
import dev.matrixops.plan.credentials.TokenStep;
import dev.matrixops.plan.credentials.WantedToken;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Carries out token steps, each so that a crash at any point loses no token that anybody holds. */
public final class TokenWriter {
  private final TokenSecrets store;
  private final UserId id;
  private final Supplier<CredentialAuthority> authority;
  private final Clock clock;
  private final List<String> leftValid = new ArrayList<>();
  private boolean changed;
  private boolean lostOne;

  /** {@code id} is the resource's account. The ledger is not asked, since a tenant can edit it. */
  public TokenWriter(
      TokenSecrets store, UserId id, Supplier<CredentialAuthority> authority, Clock clock) {
    this.store = store;
    this.id = id;
    this.authority = authority;
    this.clock = clock;
  }

  /**
   * Asks the planner, and again with each piece of evidence that its answer would rest on.
   *
   * @param part the steps that the caller is going to run
   * @param ownTokens reads the tokens that the operator itself works with
   */
  public TokenPlan plan(
      TokenGoal goal,
      List<Account> accounts,
      boolean passwordInPlace,
      Function<TokenPlan, List<TokenStep>> part,
      Supplier<Map<Sensitive, TokenObservation.Use>> ownTokens) {
    return plan(goal, store.observe(accounts, clock.instant()), passwordInPlace, part, ownTokens);
  }

  /** Plans a token for an account as if nothing had been withdrawn. */
  public TokenPlan planProvision(WantedToken wanted, Account account, boolean passwordInPlace) {
    Account active = account.with(List.of(new Attribute.Flag(Field.DEACTIVATED, false)));
    return plan(
        new TokenGoal(TokenGoal.Entitlement.KEPT, Optional.of(wanted), Set.of()),
        new TokenObservation(store.ledger(), Set.of(), List.of(active), Map.of(), clock.instant()),
        passwordInPlace,
        TokenPlan::provision,
        Map::of);
  }

  private TokenPlan plan(
      TokenGoal goal,
      TokenObservation found,
      boolean passwordInPlace,
      Function<TokenPlan, List<TokenStep>> part,
      Supplier<Map<Sensitive, TokenObservation.Use>> ownTokens) {
    TokenObservation seen = found;
    if (passwordInPlace) {
      seen = seen.with(TokenObservation.Fact.PASSWORD_IN_PLACE);
    }
    TokenPlan plan = CredentialPlanner.plan(goal, seen);
    if (part.apply(plan).stream().anyMatch(TokenStep.Publish.class::isInstance)
        && !plan.has(TokenStep.Issue.class)
        && !authority.get().accepts(id, current().orElseThrow())) {
      seen = seen.with(TokenObservation.Fact.TOKEN_DEAD);
      plan = CredentialPlanner.plan(goal, seen);
    }
    return plan.has(TokenStep.Revoke.class) || plan.has(TokenStep.Disarm.class)
        ? CredentialPlanner.plan(goal, seen.with(ownTokens.get()))
        : plan;
  }

  public boolean changed() {
    return changed;
  }

  /** Whether an earlier request may have minted a token that never reached us. */
  public boolean lostOne() {
    return lostOne;
  }

  /** Why tokens that should have ended are still valid. */
  public List<String> leftValid() {
    return leftValid;
  }

  public Optional<Instant> renewal() {
    return current().flatMap(Token::renewal);
  }

  private Optional<Token> current() {
    return store.ledger().flatMap(Ledger::current);
  }

  /** {@code password} is present if a step needs a login. */
  public void run(List<TokenStep> steps, Optional<Sensitive> password) {
    List<Token> ended = new ArrayList<>();
    for (TokenStep step : steps) {
      if (step instanceof TokenStep.Revoke revoke) {
        noteEnd(authority.get().revoke(id, revoke.token(), store.ledger().orElseThrow()));
        ended.add(revoke.token());
      } else if (step instanceof TokenStep.Disarm disarm) {
        Ledger ledger = store.ledger().orElseThrow();
        noteEnd(authority.get().disarm(id, disarm.token(), ledger));
        store.rewrite(ledger.disarming(disarm.token()));
      } else if (step instanceof TokenStep.Unpublish) {
        store.unpublish();
      } else if (step instanceof TokenStep.Abandon abandon) {
        abandon.why().ifPresent(leftValid::add);
        ended.add(abandon.token());
      } else if (step instanceof TokenStep.DeleteSecrets) {
        store.delete();
      } else if (step instanceof TokenStep.RewriteLedger) {
        store.rewriteLedger();
      } else if (step instanceof TokenStep.UndoLostRequest) {
        undoLostRequest();
      } else if (step instanceof TokenStep.Issue issue) {
        issue(issue.wanted(), password);
      } else if (step instanceof TokenStep.Publish publish) {
        publish(publish.wanted());
      }
    }
    if (!ended.isEmpty()) {
      store.ledger().ifPresent(ledger -> store.rewrite(ledger.without(ended)));
    }
  }

  private void noteEnd(boolean ended) {
    changed |= ended;
    if (!ended) {
      leftValid.add(
          "A token of "
              + id
              + " could not be revoked, and may still be valid. End its session in Matrix"
              + " Authentication Service.");
    }
  }

  private void undoLostRequest() {
    Ledger ledger = store.ledger().orElseThrow();
    if (authority.get().undoLostRequest(id, ledger)) {
      store.write(ledger.at(authority.get().url()).with(ledger.tokens(), null));
    }
  }

  /** Writes the intent, asks, and writes the answer. */
  private void issue(WantedToken wanted, Optional<Sensitive> password) {
    store.requireRoom(wanted.secretName());
    CredentialAuthority issuer = authority.get();
    Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
    Ledger before =
        store
            .ledger()
            .filter(ledger -> !ledger.userId().isEmpty())
            .orElseGet(() -> Ledger.empty(id.toString(), issuer.url(), wanted.secretName()))
            .at(issuer.url());
    boolean newDevice =
        wanted.deviceId().filter(device -> issuer.device(id, device).isEmpty()).isPresent();
    if (newDevice) {
      issuer.clearMissingDevice(id, wanted.deviceId().orElseThrow(), before);
    }
    List<Token> replaced =
        before.live(now).stream()
            .filter(token -> !(newDevice && token.isOn(wanted.deviceId())))
            .toList();
    boolean borrowed =
        wanted.deviceId().isPresent()
            && !newDevice
            && before.tokens().stream()
                .noneMatch(token -> token.isOn(wanted.deviceId()) && token.borrowed() == null);
    store.write(
        before.with(
            before.tokens(),
            new Ledger.Pending(newDevice ? wanted.deviceId().orElseThrow() : null)));
    Token token;
    try {
      token = issuer.issue(id, wanted, password, now).borrowing(borrowed);
    } catch (SynapseException | RefusedException e) {
      if (!(e instanceof SynapseException failed) || isTurnedAway(failed.failure())) {
        store.write(before);
      }
      throw e;
    }
    try {
      store.write(before.with(Stream.concat(replaced.stream(), Stream.of(token)).toList(), null));
    } catch (KubernetesClientException e) {
      // A token that cannot be stored is ended at once, unless that would cost a device its keys.
      if (token.minted() || newDevice) {
        issuer.revoke(id, token, before);
      }
      throw e;
    }
    if (token.minted()) {
      requireAccepted(token, before.with(replaced, null));
    }
    lostOne = token.minted() && before.pending() != null;
    changed = true;
  }

  /** Publishing a dead token would wake the next pass, which would find it dead and mint again. */
  private void requireAccepted(Token minted, Ledger without) {
    if (!authority.get().accepts(id, minted)) {
      authority.get().revoke(id, minted, without);
      store.write(without);
      throw new Refusal(
              Reason.REJECTED,
              "Synapse does not accept the token that it has just minted for "
                  + id
                  + ". Check that its clock agrees with the operator's, or use a longer ttl.")
          .raise();
    }
  }

  private void publish(WantedToken wanted) {
    CredentialAuthority issuer = authority.get();
    store.requireRoom(wanted.secretName());
    store.publish(wanted.secretName(), issuer.url(), wanted.clientUrl());
    if (wanted.deviceName().isPresent()) {
      String name = wanted.deviceName().get();
      String deviceId = wanted.deviceId().orElseThrow();
      if (issuer.device(id, deviceId).filter(device -> !device.name().equals(name)).isPresent()) {
        issuer.nameDevice(id, deviceId, name);
        changed = true;
      }
    }
  }

  /** Whether it is certain that no token was made. */
  private static boolean isTurnedAway(SynapseFailure failure) {
    return failure instanceof SynapseFailure.Refused
        || failure instanceof SynapseFailure.RateLimited
        || failure instanceof SynapseFailure.Unauthorized
        || failure instanceof SynapseFailure.Unsupported;
  }
}
