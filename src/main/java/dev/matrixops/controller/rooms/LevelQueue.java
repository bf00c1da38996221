package dev.matrixops.controller.rooms;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomStep;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The levels that wait to be written on one homeserver. Each write of a room's levels is an event
 * that all its members get, so they are gathered for as long as more keep coming. Nothing here
 * needs to survive a restart: a resource that waits is not Ready, and asks again.
 */
final class LevelQueue {
  private static final Duration QUIET_SERVER = Duration.ofSeconds(1);
  private static final Duration QUIET_ROOM = Duration.ofSeconds(20);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(2);
  private static final Duration LONGEST_WAIT_TO_DEMOTE = Duration.ofSeconds(5);

  private final InstantSource clock;
  private final Map<Name, PendingLevels> pending = new LinkedHashMap<>();

  /** By room ID. */
  private final Map<String, Write> inFlight = new HashMap<>();

  private Instant lastWork = Instant.EPOCH;
  private int joining;
  private boolean limited;

  /** One level of one resource. */
  record Item(PendingLevels of, RoomStep step) {}

  /** Demotions travel apart, so that a promotion that Synapse refuses cannot keep them back. */
  private record Batch(String roomId, boolean demotes) {}

  /** {@code unsettled} has the rooms in which a write is overdue, and may still land. */
  record TakenBack(Optional<PendingLevels> levels, Set<String> unsettled) {}

  private record Write(Set<Name> resources, Instant begun) {}

  LevelQueue(InstantSource clock) {
    this.clock = clock;
  }

  /** Returns whether the queue is being held up by a rate limit. */
  synchronized boolean add(PendingLevels levels, RoomStep step, boolean repeats) {
    pending.put(Name.of(levels.user), levels);
    levels.waiting.add(step);
    if (repeats) {
      levels.repeats.add(step);
    }
    lastWork = Collections.max(List.of(lastWork, levels.time));
    levels.toldOfLimit = limited;
    return limited;
  }

  /**
   * Withdraws what the resource has waiting, once its writes have ended or are overdue, so that no
   * level lands after its pass has looked.
   */
  synchronized TakenBack takeBack(Name resource) {
    try {
      while (writesOf(resource)
          .anyMatch(write -> !hasPassed(Workload.OVERDUE, write.getValue().begun()))) {
        wait(100);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while power levels were written", e);
    }
    return new TakenBack(
        Optional.ofNullable(pending.remove(resource)),
        writesOf(resource).map(Map.Entry::getKey).collect(Collectors.toSet()));
  }

  /** Runs a join. While there are any, more levels are likely to follow. */
  void during(Runnable join) {
    countJoins(1);
    try {
      join.run();
    } finally {
      countJoins(-1);
    }
  }

  /** The levels for one event, or none. Unless there are none, {@link #end} must follow. */
  synchronized List<Item> begin() {
    Map<Batch, List<Item>> batches = new LinkedHashMap<>();
    for (PendingLevels levels : pending.values()) {
      for (RoomStep step : levels.waiting) {
        batches
            .computeIfAbsent(new Batch(step.roomId(), step.restricts()), any -> new ArrayList<>())
            .add(new Item(levels, step));
      }
    }
    limited &= !batches.isEmpty();
    // One write at a time, so that demotions go first. One that is overdue holds up only its own
    // room.
    if (inFlight.values().stream().anyMatch(write -> !hasPassed(Workload.OVERDUE, write.begun()))) {
      return List.of();
    }
    List<Item> due =
        batches.values().stream()
            .filter(items -> !inFlight.containsKey(items.get(0).step().roomId()) && isDue(items))
            .min(Comparator.comparing(items -> !items.get(0).step().restricts()))
            .orElse(List.of());
    if (!due.isEmpty()) {
      inFlight.put(
          due.get(0).step().roomId(),
          new Write(
              due.stream().map(item -> Name.of(item.of().user)).collect(Collectors.toSet()),
              clock.instant()));
    }
    return due;
  }

  /**
   * Records how a batch went. An item that is neither written nor failed was out of date.
   *
   * @return the resources that have something new to report
   */
  synchronized List<MatrixUser> end(
      List<Item> batch, Set<Item> written, Map<Item, Refusal> failed, Set<Item> delayed) {
    List<MatrixUser> news = new ArrayList<>();
    limited |= !delayed.isEmpty();
    for (Item item : batch) {
      PendingLevels levels = item.of();
      if (delayed.contains(item) || !levels.equals(pending.get(Name.of(levels.user)))) {
        continue;
      }
      levels.waiting.remove(item.step());
      if (written.contains(item)) {
        levels.written.add(item.step());
      }
      Optional.ofNullable(failed.get(item)).ifPresent(why -> levels.failures.put(item.step(), why));
      if (levels.waiting.isEmpty()) {
        news.add(levels.user);
      }
    }
    for (PendingLevels levels : pending.values()) {
      if (limited && !levels.toldOfLimit && !levels.waiting.isEmpty()) {
        levels.toldOfLimit = true;
        news.add(levels.user);
      }
    }
    inFlight.remove(batch.get(0).step().roomId());
    notifyAll();
    return news;
  }

  /** Drops the levels that no pass will take back. */
  synchronized void drop(Predicate<MatrixUser> gone) {
    pending.values().removeIf(levels -> gone.test(levels.user));
  }

  private Stream<Map.Entry<String, Write>> writesOf(Name resource) {
    return inFlight.entrySet().stream()
        .filter(write -> write.getValue().resources().contains(resource));
  }

  private synchronized void countJoins(int change) {
    joining += change;
    lastWork = clock.instant();
  }

  private boolean isDue(List<Item> items) {
    List<Instant> times = items.stream().map(item -> item.of().time).toList();
    return (joining == 0 && hasPassed(QUIET_SERVER, lastWork))
        || hasPassed(QUIET_ROOM, Collections.max(times))
        || hasPassed(
            items.get(0).step().restricts() ? LONGEST_WAIT_TO_DEMOTE : LONGEST_WAIT,
            Collections.min(times));
  }

  private boolean hasPassed(Duration time, Instant since) {
    return !clock.instant().isBefore(since.plus(time));
  }
}
