package dev.matrixops.plan.credentials;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.matrixops.account.Sensitive;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One token in a {@link Ledger}. Times are milliseconds since the epoch.
 *
 * @param basis absent for a token that release 0.1.0 issued, or that was found in its Secret
 * @param borrowed true while it is on a device that was there before, and no workload has had it
 * @param session present for a token that MAS issued
 */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Token(
    String value,
    long issuedAt,
    @Nullable Long expiresAt,
    @Nullable String deviceId,
    @Nullable Basis basis,
    @Nullable Boolean borrowed,
    @Nullable Session session) {

  /** Allows for a clock that is ahead of the server's. */
  private static final Duration SKEW = Duration.ofMinutes(5);

  /**
   * What held when a token was issued, and stays with it.
   *
   * @param admin the operator's account. A minted token is that account's, and ends with it.
   * @param shadowBanned Synapse caches this for each token, and never refreshes a minted one's
   */
  @JsonIgnoreProperties(ignoreUnknown = true)
  public record Basis(String admin, boolean shadowBanned) {}

  /**
   * A personal session. It keeps its device until it is revoked, even once its token has ended.
   *
   * @param admin whether it reaches Synapse's admin API
   */
  @JsonIgnoreProperties(ignoreUnknown = true)
  public record Session(String id, boolean admin) {}

  public Token(
      String value,
      long issuedAt,
      @Nullable Long expiresAt,
      @Nullable String deviceId,
      @Nullable Basis basis,
      @Nullable Boolean borrowed) {
    this(value, issuedAt, expiresAt, deviceId, basis, borrowed, null);
  }

  public Token(String value, long issuedAt, @Nullable Long expiresAt, @Nullable String deviceId) {
    this(value, issuedAt, expiresAt, deviceId, null, null);
  }

  public Sensitive secret() {
    return new Sensitive(value);
  }

  public Optional<String> device() {
    return Optional.ofNullable(deviceId);
  }

  /** Whether an admin minted it, as opposed to a login. */
  public boolean minted() {
    return deviceId == null;
  }

  public boolean mintedUnderBan() {
    return minted() && basis != null && basis.shadowBanned();
  }

  public Optional<String> expiryText() {
    return expiry().map(end -> end.truncatedTo(ChronoUnit.SECONDS).toString());
  }

  /** After two thirds of its life, which leaves a third for mounted Secrets to refresh. */
  public Optional<Instant> renewal() {
    return Optional.ofNullable(expiresAt)
        .map(end -> Instant.ofEpochMilli(issuedAt + (end - issuedAt) * 2 / 3));
  }

  public Token borrowing(boolean on) {
    return new Token(value, issuedAt, expiresAt, deviceId, basis, on ? true : null, session);
  }

  public boolean isOn(Optional<String> device) {
    return device().equals(device);
  }

  /** Whether it can end while its session keeps the device. */
  public boolean hasSession() {
    return session != null;
  }

  public Optional<String> sessionId() {
    return Optional.ofNullable(session).map(Session::id);
  }

  /** As it is once the token has been ended, and its session kept. */
  Token disarmed() {
    return new Token(value, issuedAt, issuedAt, deviceId, basis, borrowed, session);
  }

  boolean canBeDisarmed() {
    return hasSession() && !equals(disarmed());
  }

  boolean isDisarmed() {
    return hasSession() && equals(disarmed());
  }

  public boolean actsAsAdmin() {
    return reachesAdminApi() && canBeDisarmed();
  }

  boolean reachesAdminApi() {
    return session != null && session.admin();
  }

  /** Whether all that is left of it is a session to revoke. */
  boolean isSpent(Instant now) {
    return session != null && expiry().filter(end -> !end.isAfter(now)).isPresent();
  }

  /** Whether there may still be something to revoke. */
  boolean mayWork(Instant now) {
    return session != null || expiry().map(end -> end.plus(SKEW).isAfter(now)).orElse(true);
  }

  private Optional<Instant> expiry() {
    return Optional.ofNullable(expiresAt).map(Instant::ofEpochMilli);
  }

  @Override
  public String toString() {
    return "Token";
  }
}
