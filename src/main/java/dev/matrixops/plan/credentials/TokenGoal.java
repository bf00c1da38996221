package dev.matrixops.plan.credentials;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.plan.intent.Schedule;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a MatrixUser asks of its tokens.
 *
 * @param wanted empty when it may not have one issued now
 * @param sharedDevices the devices that another MatrixUser declares for the account
 */
public record TokenGoal(
    Entitlement entitlement, Optional<WantedToken> wanted, Set<String> sharedDevices) {

  /** Whether the resource may keep the tokens that it has. */
  public enum Entitlement {
    KEPT,
    /** The account is no longer the resource's, which would therefore miss its deactivation. */
    DISMISSED,
    /**
     * The resource is being deleted, or its spec has dropped the token or offboards the account.
     */
    GIVEN_UP
  }

  /**
   * A resource that observes does not act on its spec, but is subject to every guard rail.
   *
   * @param rivals the other permitted MatrixUsers that name the account
   */
  public static TokenGoal of(
      MatrixUser user,
      boolean observes,
      boolean dismissed,
      Optional<WantedToken> wanted,
      Collection<? extends AccountResource> rivals) {
    Entitlement entitlement = dismissed ? Entitlement.DISMISSED : Entitlement.KEPT;
    if (user.isMarkedForDeletion()
        || ((user.spec().accessToken() == null || Schedule.offboards(user)) && !observes)) {
      entitlement = Entitlement.GIVEN_UP;
    }
    // A holder that stays must be able to rotate a leaked token, whoever waits behind it.
    boolean yields = user.isMarkedForDeletion() || observes || dismissed;
    return new TokenGoal(
        entitlement,
        wanted,
        rivals.stream()
            .filter(rival -> yields && !rival.isMarkedForDeletion())
            .flatMap(
                rival ->
                    rival.spec() instanceof MatrixUserSpec spec
                        ? Stream.ofNullable(spec.accessToken())
                        : Stream.empty())
            .flatMap(token -> Stream.ofNullable(token.deviceId()))
            .collect(Collectors.toUnmodifiableSet()));
  }

  public TokenGoal givenUp() {
    return new TokenGoal(Entitlement.GIVEN_UP, Optional.empty(), sharedDevices);
  }
}
