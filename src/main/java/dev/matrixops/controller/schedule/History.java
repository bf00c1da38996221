package dev.matrixops.controller.schedule;

import dev.matrixops.account.Account;
import dev.matrixops.api.Contract;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.drift.Contention;
import dev.matrixops.drift.Sweep;
import dev.matrixops.plan.pass.Trigger;
import dev.matrixops.queue.Backoff;
import dev.matrixops.queue.Priority;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What earlier passes over a resource leave for the next. None of it is needed for safety, so a
 * restart may lose it.
 */
public final class History {
  private static final Backoff RETRY = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(1));

  private int failures;
  private volatile Instant notBefore = Instant.EPOCH;
  private Optional<Instant> appointment = Optional.empty();
  private Instant createdAccount = Instant.EPOCH;
  private volatile Instant askedAt = Instant.EPOCH;
  private List<Object> lastAsked = List.of();
  private @Nullable Map<String, Contention> contention;
  private @Nullable Map<String, Instant> unansweredJoins;
  private volatile boolean checkOwed;
  private volatile boolean suspected;
  private volatile OptionalInt lastSeen = OptionalInt.empty();
  private volatile OptionalInt roomsSeen = OptionalInt.empty();

  History() {}

  /** For a resource that is gone, and gets one last pass. */
  public static History blank() {
    return new History();
  }

  /**
   * Begins a pass. A person's change deserves a try at once, but only one: its status may prove
   * impossible to write.
   */
  public Trigger begin(MatrixResource resource, Priority priority, Instant now) {
    List<Object> asked =
        List.of(
            resource.generation(), Contract.annotation(resource, Contract.RECONCILE_REQUESTED_AT));
    if (!asked.equals(lastAsked)) {
      createdAccount = Instant.EPOCH;
      lastAsked = asked;
      askedAt =
          resource instanceof ManagedResource managed && managed.settled() ? Instant.EPOCH : now;
      failures = 0;
      notBefore = Instant.EPOCH;
      contention = null;
    }
    if (suspected) {
      suspected = false;
      notBefore = Instant.EPOCH;
    }
    Trigger.Cause cause =
        switch (priority) {
          case CHANGE, BACKLOG, DRIFT -> Trigger.Cause.CHANGE;
          case CHECK -> Trigger.Cause.CHECK;
          case REVIEW -> Trigger.Cause.REVIEW;
        };
    return new Trigger(
        cause,
        now,
        checkOwed,
        now.isBefore(notBefore),
        appointment.filter(now::isAfter).isPresent());
  }

  /** {@code retry} is the least time to wait, if the pass failed in a way that may go away. */
  public void ended(Optional<Duration> retry, Optional<Instant> returnBy, Instant now) {
    failures = retry.isPresent() ? failures + 1 : 0;
    // What Synapse asks for is a floor; the back-off on top of it is the jitter.
    notBefore =
        retry
            .map(least -> now.plus(least).plus(RETRY.after(least.isZero() ? failures : 1)))
            .orElse(Instant.EPOCH);
    appointment = returnBy;
  }

  /** Brings the appointment forward to this time, or makes one. */
  public void returnBy(Instant time) {
    appointment = Optional.of(appointment.filter(time::isAfter).orElse(time));
  }

  /** Counts a pass that ended in an error, and returns how many have failed in a row. */
  public int failed() {
    // The status may still say Ready, and a review of it would replace the retry's alarm.
    checkOwed = true;
    return ++failures;
  }

  /** For a full check that failed outside a pass. Any thread may call this. */
  void postponeCheck(Instant time) {
    notBefore = time;
    checkOwed = true;
  }

  /** Any thread may call this. */
  void askAgain(Instant now) {
    askedAt = now;
    checkOwed = true;
  }

  /** When a pass first saw the latest change that had no answer yet, or a sweep asked again. */
  public Instant askedAt() {
    return askedAt;
  }

  public void oweCheck(boolean owed) {
    checkOwed = owed;
  }

  /** Notes the account as a pass left it, so that the sweep can tell when it changes. */
  public void saw(Optional<Account> account) {
    lastSeen = OptionalInt.of(Sweep.digest(account));
  }

  public void sawNothing() {
    lastSeen = OptionalInt.empty();
  }

  public boolean hasSeenAccount() {
    return lastSeen.isPresent();
  }

  public boolean hasChangedSince(Optional<Account> row) {
    return lastSeen.stream().anyMatch(digest -> digest != Sweep.digest(row));
  }

  /** Notes the digest of what a pass left amiss in rooms; empty if it did not get to them. */
  public void sawRooms(OptionalInt digest) {
    roomsSeen = digest;
  }

  public OptionalInt roomsSeen() {
    return roomsSeen;
  }

  /**
   * The fights over the account's fields, under the empty name, and over each room, under its ID.
   */
  public Map<String, Contention> contention() {
    if (contention == null) {
      contention = new HashMap<>();
    }
    return contention;
  }

  /** By room ID, until when a join that got no answer may still land. */
  public Map<String, Instant> unansweredJoins() {
    if (unansweredJoins == null) {
      unansweredJoins = new HashMap<>();
    }
    return unansweredJoins;
  }

  void suspect() {
    suspected = true;
  }

  /** Notes that a pass has created the account, and left it as the spec has it. */
  public void created(Instant now) {
    createdAccount = now;
  }

  /** A new account is not checked until it is one interval old. */
  Optional<Instant> firstCheck(Duration interval, Instant now) {
    return Optional.of(createdAccount.plus(interval)).filter(now::isBefore);
  }

  /** Whether no retry, appointment or missed check is waiting. */
  boolean isAtRest(Instant now) {
    return !checkOwed && !now.isBefore(notBefore) && appointment.isEmpty();
  }

  boolean isCheckOwed() {
    return checkOwed;
  }

  /** The retry or else the check, unless the appointment comes first. */
  Optional<Instant> nextPass(Optional<Instant> check, Instant now) {
    Optional<Instant> usual = now.isBefore(notBefore) ? Optional.of(notBefore) : check;
    return Stream.concat(usual.stream(), appointment.stream()).min(Comparator.naturalOrder());
  }
}
