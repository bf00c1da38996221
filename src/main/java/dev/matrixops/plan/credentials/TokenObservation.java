package dev.matrixops.plan.credentials;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What is known about the tokens of one MatrixUser.
 *
 * @param accounts each state in which this pass has seen the account, the latest last
 * @param ownTokens those that the operator itself works with, by their value
 */
public record TokenObservation(
    Optional<Ledger> ledger,
    Set<Fact> facts,
    List<Account> accounts,
    Map<Sensitive, Use> ownTokens,
    Instant time) {

  /** Something that was found. Its absence proves nothing. */
  public enum Fact {
    /** spec.logoutAt is due, which spares only the current token. */
    LOGGING_OUT,
    /** The Secret that this very resource showed its token in is gone, or going. */
    SECRET_DELETED,
    LEDGER_DELETED,
    /** The ledger goes with its namespace, whose Secrets may go before its resources do. */
    NAMESPACE_GOING,
    /** The server no longer accepts the current token. */
    TOKEN_DEAD,
    PASSWORD_IN_PLACE
  }

  /**
   * A MatrixHomeserver that works with a token.
   *
   * @param sharesSecret whether it reads the MatrixUser's own Secret, which goes when that goes
   */
  public record Use(Name homeserver, boolean sharesSecret) {}

  public TokenObservation with(Fact fact) {
    Set<Fact> more = EnumSet.of(fact);
    more.addAll(facts);
    return new TokenObservation(ledger, more, accounts, ownTokens, time);
  }

  public TokenObservation with(Map<Sensitive, Use> own) {
    return new TokenObservation(ledger, facts, accounts, own, time);
  }

  /** Whether the device has a token that has not ended, as far as is known. */
  public boolean hasWorkingToken(String deviceId) {
    return !shows(Fact.TOKEN_DEAD)
        && ledger.stream()
            .flatMap(all -> all.live(time).stream())
            .anyMatch(token -> token.isOn(Optional.of(deviceId)) && !token.isDisarmed());
  }

  /** Whether a token is left that a move to this device has to end. */
  public boolean hasTokenOff(String deviceId) {
    return ledger.stream()
        .flatMap(all -> all.live(time).stream())
        .anyMatch(token -> !token.isOn(Optional.of(deviceId)));
  }

  /** How long ago the current token was issued. */
  public Duration age() {
    return ledger
        .flatMap(Ledger::current)
        .map(token -> Duration.between(Instant.ofEpochMilli(token.issuedAt()), time))
        .orElse(Duration.ZERO);
  }

  boolean is(Field flag) {
    return !accounts.isEmpty() && accounts.get(accounts.size() - 1).is(flag);
  }

  boolean shows(Fact fact) {
    return facts.contains(fact);
  }
}
