package dev.matrixops.plan;

import dev.matrixops.account.Field;
import dev.matrixops.account.Ratelimit;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimitSpec;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides what a UserRatelimit does to its account's override. */
public final class RatelimitPlanner {
  private static final String NONE = "none";

  private RatelimitPlanner() {}

  /**
   * What Synapse has.
   *
   * @param excluded whether the account is an admin and the namespace may not touch those
   */
  public record Seen(boolean exists, boolean excluded, Optional<Ratelimit> override) {}

  /**
   * What to do.
   *
   * @param write whether to make the override equal to {@code desired}; empty there means removing
   *     it
   */
  public record Decision(
      List<Difference> differences,
      boolean write,
      Optional<Ratelimit> desired,
      Optional<Refusal> refusal) {
    private static Decision nothing(Optional<Refusal> refusal) {
      return new Decision(List.of(), false, Optional.empty(), refusal);
    }
  }

  public static Decision plan(UserId id, UserRatelimitSpec spec, Seen seen, Mode mode) {
    Ratelimit desired = new Ratelimit(spec.messagesPerSecond(), spec.burstCount());
    Optional<Refusal> refusal = refusal(id, desired, seen).or(() -> unknownPolicy(spec));
    if (refusal.isPresent()) {
      return Decision.nothing(refusal);
    }
    List<Difference> differences = differences(Optional.of(desired), seen.override());
    return mode == Mode.OBSERVE
        ? new Decision(
            differences, false, Optional.of(desired), AccountPlanner.drifted(id, differences))
        : new Decision(differences, !differences.isEmpty(), Optional.of(desired), Optional.empty());
  }

  /** Plans the deletion policy of the resource that holds the override. */
  public static Decision planDeletion(UserRatelimitSpec spec, Seen seen, Mode mode) {
    if (spec.onDeletion() != UserRatelimitSpec.DeletionPolicy.DELETE
        || mode != Mode.ENFORCE
        || seen.excluded()
        || seen.override().isEmpty()) {
      return Decision.nothing(unknownPolicy(spec));
    }
    return new Decision(
        differences(Optional.empty(), seen.override()), true, Optional.empty(), Optional.empty());
  }

  private static Optional<Refusal> refusal(UserId id, Ratelimit desired, Seen seen) {
    if (seen.excluded()) {
      return Optional.of(Grant.forbidden(id.localpart()));
    }
    if (desired.messagesPerSecond() > 0 && desired.burstCount() == 0) {
      return Optional.of(
          new Refusal(
              Reason.INVALID_SPEC,
              "A burstCount of 0 with a positive rate would block every message. Use 1 or more."));
    }
    return seen.exists()
        ? Optional.empty()
        : Optional.of(
            new Refusal(
                Reason.USER_NOT_FOUND,
                id + " does not exist. The limit is set as soon as it does."));
  }

  private static Optional<Refusal> unknownPolicy(UserRatelimitSpec spec) {
    return spec.onDeletion() == UserRatelimitSpec.DeletionPolicy.UNKNOWN
        ? Optional.of(Refusal.unknownValue("spec.deletionPolicy"))
        : Optional.empty();
  }

  private static List<Difference> differences(
      Optional<Ratelimit> desired, Optional<Ratelimit> actual) {
    return Stream.of(
            new Difference(
                Field.MESSAGES_PER_SECOND,
                text(desired.map(Ratelimit::messagesPerSecond)),
                text(actual.map(Ratelimit::messagesPerSecond))),
            new Difference(
                Field.BURST_COUNT,
                text(desired.map(Ratelimit::burstCount)),
                text(actual.map(Ratelimit::burstCount))))
        .filter(difference -> !difference.desired().equals(difference.actual()))
        .toList();
  }

  private static String text(Optional<Long> value) {
    return value.map(Object::toString).orElse(NONE);
  }
}
