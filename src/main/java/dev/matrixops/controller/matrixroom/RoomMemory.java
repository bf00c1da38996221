package dev.matrixops.controller.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Name;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.matrixroom.Loss;
import dev.matrixops.plan.matrixroom.RoomEvidence;
import dev.matrixops.plan.matrixroom.RoomWrite;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.room.MemberAccount;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What the passes and the sweeps remember of one generation of a MatrixRoom. Losing it only delays
 * a removal, or asks for its approval again. Thread-safe.
 */
final class RoomMemory {
  final long generation;

  /** What the limit or a person has let through. */
  final Set<Loss> approved = ConcurrentHashMap.newKeySet();

  /** How each step last failed. Those go last, so that they starve no other. */
  final Map<RoomWrite, Failure> failed = new ConcurrentHashMap<>();

  /** The IDs of the room and of those that it has replaced, as the last sweep found them. */
  volatile Set<String> versions = Set.of();

  /** The MatrixUsers that said that their account had left, while the last sweep saw it here. */
  volatile Set<Name> leavers = Set.of();

  /** Which of the unlisted are an application service's, which never changes. */
  final Map<UserId, Boolean> appService = new ConcurrentHashMap<>();

  /** The digest of the plan as a sweep would have made it, if the last pass came to its end. */
  volatile OptionalInt digest = OptionalInt.empty();

  /** When the last pass began, if it left work for another. */
  volatile Optional<Instant> unfinishedTurn = Optional.empty();

  volatile Instant restUntil = Instant.MIN;

  private Map<Loss, Instant> firstSeen = Map.of();
  private Set<Loss> confirmed = Set.of();

  record Failure(Instant time, Refusal why) {}

  RoomMemory(long generation) {
    this.generation = generation;
  }

  /**
   * Notes what a sweep has found to take away, and returns whether that confirms any anew.
   *
   * @param apart the least time between two sweeps that count, since a sweep can be hurried
   */
  synchronized boolean swept(Set<Loss> losses, Instant now, Duration apart) {
    Map<Loss, Instant> earlier = firstSeen;
    Set<Loss> before = confirmed;
    firstSeen =
        losses.stream()
            .collect(Collectors.toMap(loss -> loss, loss -> earlier.getOrDefault(loss, now)));
    confirmed =
        losses.stream()
            .filter(loss -> !earlier.getOrDefault(loss, now).plus(apart).isAfter(now))
            .collect(Collectors.toSet());
    return !before.containsAll(confirmed);
  }

  /** Whether two sweeps in a row have shown it. */
  synchronized boolean isConfirmed(Loss loss) {
    return confirmed.contains(loss);
  }

  /** For a room that is paused or refused. */
  synchronized void forgetRemovals() {
    firstSeen = Map.of();
    confirmed = Set.of();
    approved.clear();
  }

  synchronized boolean hasConfirmed() {
    return !confirmed.isEmpty();
  }

  Instant failedAt(RoomWrite step) {
    Failure failure = failed.get(step);
    return failure == null ? Instant.MIN : failure.time();
  }

  /** As little as a sweep knows: the rooms, and who is an application service's. */
  RoomEvidence evidence(Function<String, RoomLookup> rooms) {
    return new RoomEvidence(rooms, this::account, Optional.empty(), RoomEvidence.ANY_VERSION);
  }

  Optional<MemberAccount> account(UserId id) {
    return appService.getOrDefault(id, false)
        ? Optional.of(new MemberAccount(true, true, false, false))
        : Optional.empty();
  }
}
