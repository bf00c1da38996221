package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus.Deactivation;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Hold;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/** Decides whether a deactivation may go ahead or must wait for a person. */
public final class DeactivationLimit {
  private static final Duration WINDOW = Duration.ofHours(1);

  private DeactivationLimit() {}

  /** The answer. */
  public sealed interface Verdict {}

  /** Go ahead: it is approved, or was counted on an earlier try. */
  public record Proceed() implements Verdict {}

  /** Go ahead once this is stored as the homeserver's {@code recentDeactivations}. */
  public record Count(List<Deactivation> recent) implements Verdict {}

  /** Wait, and store this as the resource's {@code deactivationHold}. */
  public record Wait(Hold hold, Refusal refusal) implements Verdict {}

  /** Both resources must be fresh from the API server. */
  public static Verdict judge(
      MatrixUser user, UserId id, boolean erase, MatrixHomeserver homeserver, Instant now) {
    String approval = Contract.annotation(homeserver, Contract.APPROVE_DEACTIVATIONS);
    Hold hold = user.status().deactivationHold();
    // Removing the annotation, as a GitOps tool might, approves nothing.
    if (hold != null
        && hold.generation() == user.generation()
        && !approval.isEmpty()
        && !approval.equals(hold.approval())) {
      return new Proceed();
    }
    List<Deactivation> recent =
        requireNonNullElse(homeserver.status().recentDeactivations(), List.<Deactivation>of())
            .stream()
            .filter(entry -> Instant.parse(entry.time()).plus(WINDOW).isAfter(now))
            .toList();
    long limit = HomeserverRules.of(homeserver).deactivationLimit();
    // What is held stays held: the passing of an hour is no approval.
    if (hold == null
        && recent.stream()
            .anyMatch(entry -> entry.userId().equals(id.toString()) && entry.erase() == erase)) {
      return new Proceed();
    }
    if (hold == null && recent.size() < limit) {
      Deactivation entry =
          new Deactivation(id.toString(), erase, now.truncatedTo(ChronoUnit.SECONDS).toString());
      return new Count(Stream.concat(recent.stream(), Stream.of(entry)).toList());
    }
    // An absent annotation must not make the return of the old value look like a new one.
    String standing = approval.isEmpty() && hold != null ? hold.approval() : approval;
    return new Wait(
        new Hold(user.generation(), standing),
        new Refusal(
            Reason.DEACTIVATION_HELD,
            (erase ? "Erasing " : "Deactivating ")
                + id
                + " would exceed the limit of "
                + limit
                + " an hour. To approve, give the annotation "
                + Contract.APPROVE_DEACTIVATIONS
                + " of MatrixHomeserver "
                + Name.of(homeserver)
                + " a new value; to back out, "
                + (user.isMarkedForDeletion()
                    ? "set spec.deletionPolicy: Retain."
                    : "revert the spec.")));
  }
}
