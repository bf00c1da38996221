package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Account;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Everything besides the spec and the account that bears on a plan.
 *
 * @param unfinished fields to send again although they seem to match
 */
public record Terms(
    Mode mode,
    boolean adopt,
    Grant grant,
    Authority authority,
    Claim claim,
    Set<Field> unfinished) {
  /** The terms for a resource as it stands. */
  public static Terms of(
      MatrixUser user, UserId id, HomeserverRules rules, Grant grant, Authority authority) {
    Set<Field> unfinished =
        requireNonNullElse(user.status().unfinished(), List.<String>of()).stream()
            .flatMap(name -> Field.named(name).stream())
            .collect(Collectors.toUnmodifiableSet());
    return new Terms(
        rules.mode(user.spec()),
        rules.adopts(user.spec()),
        grant,
        authority,
        Claim.of(user.status(), id),
        unfinished);
  }

  /** The same terms once the account is claimed. A creation that was cut short is completed. */
  public Terms holding(Account account) {
    return new Terms(
        mode,
        adopt || claim instanceof Claim.Creating,
        grant,
        authority,
        new Claim.Held(account.createdAt().toString()),
        unfinished);
  }

  AuthorityRules rules() {
    return AuthorityRules.of(authority);
  }
}
