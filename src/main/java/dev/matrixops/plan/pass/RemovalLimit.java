package dev.matrixops.plan.pass;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus.Removal;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.RemovalHold;
import dev.matrixops.plan.Approvals;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Decides whether accounts may lose access through an absence, or must wait for a person. */
public final class RemovalLimit {
  private static final Duration WINDOW = Duration.ofHours(1);

  private static final String SUSPENDED = "suspended ";

  private RemovalLimit() {}

  /** The same hold, which no approval releases until its batch has been judged again. */
  public static RemovalHold suspended(RemovalHold hold) {
    return hold.batch().startsWith(SUSPENDED)
        ? hold
        : new RemovalHold(SUSPENDED + hold.batch(), hold.approval());
  }

  /**
   * Accounts that go together.
   *
   * @param digest of what an approval of this resource's hold would cover
   * @param what begins the message of a hold
   * @param doubt why it is held whatever the limit
   */
  public record Batch(Set<String> accounts, String digest, String what, Optional<String> doubt) {
    /** Whether the hold is for this batch, suspended or not. */
    public boolean isHeldBy(RemovalHold hold) {
      return hold.batch().equals(digest) || hold.batch().equals(SUSPENDED + digest);
    }
  }

  /** The answer. */
  public sealed interface Verdict {}

  /** Go ahead: a person has approved this batch. */
  public record Approved() implements Verdict {}

  /** Go ahead once this is stored as the homeserver's {@code recentRemovals}. */
  public record Count(List<Removal> recent) implements Verdict {}

  /** Wait, and store this as the resource's {@code removalHold}. */
  public record Wait(RemovalHold hold, Refusal refusal) implements Verdict {}

  public static Verdict judge(
      Batch batch, Optional<RemovalHold> earlier, MatrixHomeserver homeserver, Instant now) {
    return judge(
        batch,
        earlier,
        homeserver,
        requireNonNullElse(homeserver.status().recentRemovals(), List.of()),
        now);
  }

  /** The same with other removals counted than those in the homeserver's status. */
  public static Verdict judge(
      Batch batch,
      Optional<RemovalHold> earlier,
      MatrixHomeserver homeserver,
      List<Removal> counted,
      Instant now) {
    Approvals approvals = Approvals.ofRemovals(homeserver);
    Optional<RemovalHold> hold = earlier.filter(old -> old.batch().equals(batch.digest()));
    if (hold.filter(old -> approvals.anySince(old.approval())).isPresent()) {
      return new Approved();
    }
    List<Removal> recent =
        counted.stream()
            .filter(entry -> Instant.parse(entry.time()).plus(WINDOW).isAfter(now))
            .collect(Collectors.toCollection(ArrayList::new));
    Set<String> added = new TreeSet<>(batch.accounts());
    recent.forEach(entry -> added.remove(entry.userId()));
    long limit = HomeserverRules.of(homeserver).removalLimit();
    // What is held stays held: the passing of an hour is no approval.
    if (earlier.filter(batch::isHeldBy).isEmpty()
        && batch.doubt().isEmpty()
        && (added.isEmpty() || recent.size() + added.size() <= limit)) {
      String time = now.truncatedTo(ChronoUnit.SECONDS).toString();
      added.forEach(id -> recent.add(new Removal(id, time)));
      return new Count(recent);
    }
    return new Wait(
        new RemovalHold(batch.digest(), approvals.latest()),
        new Refusal(
            Reason.REMOVAL_HELD,
            "%s is held, as %s. To approve, give the annotation %s of MatrixHomeserver %s a new value."
                .formatted(
                    batch.what(),
                    batch.doubt().orElse(words(limit, recent.size())),
                    Contract.APPROVE_REMOVALS,
                    Name.of(homeserver))));
  }

  private static String words(long limit, int used) {
    return "the limit is "
        + limit
        + " accounts an hour"
        + (used == 0 ? "" : ", and " + used + " lost access in the last hour");
  }
}
