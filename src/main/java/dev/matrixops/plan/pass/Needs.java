package dev.matrixops.plan.pass;

import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimit;
import dev.matrixops.api.UserRatelimitSpec;
import dev.matrixops.plan.AuthorityRules;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.intent.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What a resource needs from the operator, going by its spec and status alone. */
public final class Needs {
  private static final Set<Reason> AWAITS_SECRET =
      Set.of(
          Reason.SECRET_NOT_FOUND,
          Reason.SECRET_CONFLICT,
          Reason.CONFIG_MAP_NOT_FOUND,
          Reason.CROSS_SIGNING_CONFLICT);
  private static final Duration CHECK_WITHOUT_HOMESERVER = Duration.ofMinutes(10);

  private Needs() {}

  /** Whether deleting the resource writes to Synapse, if it holds the account. */
  public static boolean hasDeletionPolicy(AccountResource resource) {
    return resource instanceof MatrixUser user
        ? user.spec().onDeletion() != MatrixUserSpec.DeletionPolicy.RETAIN
        : ((UserRatelimit) resource).spec().onDeletion() != UserRatelimitSpec.DeletionPolicy.RETAIN;
  }

  public static boolean locksOnDeletion(AccountResource resource) {
    return resource.spec() instanceof MatrixUserSpec spec
        && (spec.onDeletion() == MatrixUserSpec.DeletionPolicy.LOCK
            || spec.onDeletion() == MatrixUserSpec.DeletionPolicy.OFFBOARD);
  }

  public static boolean hasTokens(AccountResource resource) {
    return resource instanceof MatrixUser user && user.status().accessToken() != null;
  }

  /** Whether the resource asks for rooms, still has places from when it did, or is to lose all. */
  public static boolean hasRooms(MatrixUser user) {
    return user.spec().rooms() != null || user.status().rooms() != null || Schedule.offboards(user);
  }

  /** What no other pass may write at the same time, besides the account. */
  public static List<Identity> identities(AccountResource resource) {
    return resource.spec() instanceof MatrixUserSpec spec
            && (spec.threepids() != null || spec.externalIds() != null)
        ? DesiredAccount.of(UserId.of(spec.userId(), ""), spec).identities()
        : List.of();
  }

  /**
   * How often the resource is looked at. Empty when the sweep sees all that it manages.
   *
   * @param reason how its pass ended, if it had anything to report
   */
  public static Optional<Duration> checkInterval(
      AccountResource resource, Optional<Reason> reason, Optional<HomeserverRules> homeserver) {
    if (reason.map(Reason.SYNCED::equals).orElse(resource.settled())
        && !needsFullCheck(resource, homeserver)) {
      return Optional.empty();
    }
    // Somebody is waiting, and a Secret without the watch label announces nothing.
    boolean awaitsSecret = reason.filter(AWAITS_SECRET::contains).isPresent();
    return Optional.of(
        homeserver
            .map(
                rules ->
                    awaitsSecret
                        ? Collections.min(List.of(rules.sweepInterval(), rules.fullCheckInterval()))
                        : rules.fullCheckInterval())
            .orElse(CHECK_WITHOUT_HOMESERVER));
  }

  /** Whether a read of the account alone shows all that the resource manages. */
  public static boolean isCheckedInBatches(ManagedResource resource) {
    return resource instanceof MatrixUser user
        && !hasRooms(user)
        && !managesMoreThanItsAccountShows(user, user.spec());
  }

  /** The time still to come from which the spec asks for something else, with no change in Git. */
  public static Optional<Instant> nextChange(AccountResource resource, Instant now) {
    return resource.spec() instanceof MatrixUserSpec spec
        ? Schedule.nextChange(spec, now)
        : Optional.empty();
  }

  /** Whether time alone has made a Ready status untrue. */
  static boolean hasLapsed(AccountResource resource, Instant now) {
    return resource instanceof MatrixUser user
        && Optional.ofNullable(user.status().accessToken())
            .map(MatrixUserStatus.IssuedToken::expiresAt)
            .map(Instant::parse)
            .filter(now::isAfter)
            .isPresent();
  }

  private static boolean needsFullCheck(
      AccountResource resource, Optional<HomeserverRules> homeserver) {
    if (!(resource.spec() instanceof MatrixUserSpec spec)) {
      return true;
    }
    boolean listsIdentities =
        homeserver
            .map(rules -> AuthorityRules.of(AuthorityRules.declaredBy(rules.spec())))
            .filter(AuthorityRules::listsIdentities)
            .isPresent();
    return (!listsIdentities && (spec.threepids() != null || spec.externalIds() != null))
        || spec.suspended() != null
        || managesMoreThanItsAccountShows(resource, spec);
  }

  private static boolean managesMoreThanItsAccountShows(
      AccountResource resource, MatrixUserSpec spec) {
    return Stream.of(spec.avatar(), spec.password(), spec.accessToken(), spec.devices())
            .anyMatch(Objects::nonNull)
        || hasTokens(resource)
        || (Boolean.TRUE.equals(spec.offboarded()) && !Boolean.TRUE.equals(spec.deactivated()))
        || (Boolean.TRUE.equals(spec.purgeMedia()) && Boolean.TRUE.equals(spec.erased()));
  }
}
