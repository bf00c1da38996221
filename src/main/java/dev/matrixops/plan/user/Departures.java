package dev.matrixops.plan.user;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.RemovalLimit;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says how the deletion policy Offboard counts against the removal limit. */
public final class Departures {
  /** The deletions of one commit arrive one by one, and are judged together. */
  public static final Duration GATHERING = Duration.ofSeconds(3);

  private static final Duration LONGEST_GATHERING = Duration.ofSeconds(30);

  private Departures() {}

  /** Whether the resource is being deleted, and its offboarding has not begun. */
  public static boolean isPending(MatrixUser user) {
    return user.isMarkedForDeletion()
        && Schedule.offboards(user)
        && user.status().holds()
        && user.status().offboarding() == null;
  }

  /** Whether its deletion is about to take access away from an account. */
  public static boolean counts(UserGoal goal, UserFacts facts) {
    return isPending(goal.user())
        && facts.seen().account().filter(account -> !account.is(Field.DEACTIVATED)).isPresent()
        && UserPlanner.plan(goal, facts, Progress.NONE).standing() == Plan.Standing.HELD;
  }

  /** Whether more deletions are likely to follow these. */
  public static boolean areArriving(MatrixUser user, List<MatrixUser> pending, Instant now) {
    Duration waited = Duration.between(deletedAt(user), now);
    return waited.abs().compareTo(LONGEST_GATHERING) < 0
        && Stream.concat(Stream.of(user), pending.stream())
            .anyMatch(other -> deletedAt(other).plus(GATHERING).isAfter(now));
  }

  /** {@code pending} are all such resources on its homeserver. */
  public static RemovalLimit.Batch batch(
      MatrixUser user, Access.Granted access, List<MatrixUser> pending) {
    Set<String> accounts =
        Stream.concat(Stream.of(user), pending.stream())
            .map(other -> UserId.of(other.spec().userId(), access.id().serverName()).toString())
            .collect(Collectors.toSet());
    // Renaming a resource in Git deletes the old one, and must not cost the account its keys.
    boolean declared =
        access.others().stream()
            .anyMatch(
                other ->
                    other instanceof MatrixUser rival
                        && !rival.isMarkedForDeletion()
                        && !Schedule.offboards(rival));
    return new RemovalLimit.Batch(
        accounts,
        "generation " + user.generation(),
        "Offboarding " + access.id(),
        declared ? Optional.of("another MatrixUser still declares the account") : Optional.empty());
  }

  private static Instant deletedAt(MatrixUser user) {
    return Instant.parse(user.getMetadata().getDeletionTimestamp());
  }
}
