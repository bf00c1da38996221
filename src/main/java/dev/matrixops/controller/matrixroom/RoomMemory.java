package dev.matrixops.controller.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.matrixroom.RoomEvidence;
import dev.matrixops.room.MemberAccount;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * What the passes and the sweeps remember of one generation of a MatrixRoom. Losing it only delays
 * a removal, or asks for its approval again. Thread-safe.
 */
final class RoomMemory {
  final long generation;

  /** Those whose removal the limit or a person has let through. */
  final Set<String> approved = ConcurrentHashMap.newKeySet();

  /** Which of the unlisted are an application service's, which never changes. */
  final Map<UserId, Boolean> appService = new ConcurrentHashMap<>();

  /** The digest of the plan as a sweep would have made it, if the last pass came to its end. */
  volatile OptionalInt digest = OptionalInt.empty();

  /** When the last pass began, if it left work for another. */
  volatile Optional<Instant> unfinishedTurn = Optional.empty();

  volatile Instant restUntil = Instant.MIN;

  private Map<String, Instant> firstSeen = Map.of();
  private Set<String> confirmed = Set.of();

  RoomMemory(long generation) {
    this.generation = generation;
  }

  /**
   * Notes whom a sweep has found unlisted, and returns whether that confirms any anew.
   *
   * @param apart the least time between two sweeps that count, since a sweep can be hurried
   */
  synchronized boolean swept(Set<String> unlisted, Instant now, Duration apart) {
    Map<String, Instant> earlier = firstSeen;
    Set<String> before = confirmed;
    firstSeen =
        unlisted.stream().collect(Collectors.toMap(id -> id, id -> earlier.getOrDefault(id, now)));
    confirmed =
        unlisted.stream()
            .filter(id -> !earlier.getOrDefault(id, now).plus(apart).isAfter(now))
            .collect(Collectors.toSet());
    approved.retainAll(unlisted);
    return !before.containsAll(confirmed);
  }

  /** Whether two sweeps in a row have shown it. */
  synchronized boolean isConfirmed(String id) {
    return confirmed.contains(id);
  }

  /** As little as a sweep knows: the rooms, and who is an application service's. */
  RoomEvidence evidence(RoomReader rooms) {
    return new RoomEvidence(rooms::look, this::account, Optional.empty(), RoomEvidence.ANY_VERSION);
  }

  Optional<MemberAccount> account(UserId id) {
    return appService.getOrDefault(id, false)
        ? Optional.of(new MemberAccount(true, true, false, false))
        : Optional.empty();
  }
}
