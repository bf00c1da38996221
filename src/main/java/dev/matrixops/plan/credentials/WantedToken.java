package dev.matrixops.plan.credentials;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.plan.DesiredToken;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;

/**
 * The token that belongs in a Secret now.
 *
 * @param ttl empty when the server decides how long it lasts
 * @param deviceId empty for one that the admin mints
 * @param adminChanged whether the operator has had another admin, whose a token without a basis is
 * @param reach what a session in MAS may do
 * @param clientUrl the address that the Secret shows in place of the issuer's
 */
public record WantedToken(
    String secretName,
    Optional<Duration> ttl,
    Optional<String> deviceId,
    Optional<String> deviceName,
    Token.Basis basis,
    boolean adminChanged,
    Optional<Reach> reach,
    Optional<String> clientUrl) {

  /** Which APIs a session may call. */
  public enum Reach {
    CLIENT,
    ADMIN
  }

  public static WantedToken of(
      DesiredToken token, Account account, String admin, boolean adminChanged) {
    var basis = new Token.Basis(admin, account.is(Field.SHADOW_BANNED));
    if (token instanceof DesiredToken.Session session) {
      return new WantedToken(
          token.secretName(),
          session.ttl(),
          session.device(),
          session.deviceName(),
          basis,
          adminChanged,
          Optional.of(session.admin() && account.is(Field.ADMIN) ? Reach.ADMIN : Reach.CLIENT),
          Optional.empty());
    }
    if (token instanceof DesiredToken.OnDevice device) {
      return new WantedToken(
          token.secretName(),
          Optional.empty(),
          Optional.of(device.deviceId()),
          device.deviceName(),
          basis,
          adminChanged,
          Optional.empty(),
          Optional.empty());
    }
    Duration ttl = ((DesiredToken.Expiring) token).ttl();
    return new WantedToken(
        token.secretName(),
        Optional.of(ttl),
        Optional.empty(),
        Optional.empty(),
        basis,
        adminChanged,
        Optional.empty(),
        Optional.empty());
  }

  public WantedToken withClientUrl(Optional<String> url) {
    return new WantedToken(secretName, ttl, deviceId, deviceName, basis, adminChanged, reach, url);
  }

  /** Whether it takes the password, and an account that is not locked. */
  public boolean needsLogin() {
    return deviceId.isPresent() && reach.isEmpty();
  }

  public boolean reachesAdminApi() {
    return reach.equals(Optional.of(Reach.ADMIN));
  }

  /** Whether this token will do for now, as far as can be told without trying it. */
  public boolean isMetBy(Token token, Instant now) {
    return token.isOn(deviceId)
        && token.sessionId().isPresent() == reach.isPresent()
        && token.reachesAdminApi() == reachesAdminApi()
        && token.renewal().map(now::isBefore).orElse(true)
        && ttl.map(life -> Objects.equals(token.expiresAt(), token.issuedAt() + life.toMillis()))
            .orElse(true)
        && !belongsToAnotherAdmin(token);
  }

  private boolean belongsToAnotherAdmin(Token token) {
    Token.Basis then = token.basis();
    return token.minted() && (then == null ? adminChanged : !then.admin().equals(basis.admin()));
  }
}
