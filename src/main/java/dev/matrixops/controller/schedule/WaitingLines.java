package dev.matrixops.controller.schedule;

import dev.matrixops.http.Workload;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Resources that wait for the same thing, such as a rate limit or a room that is slow. Only the
 * first in a line is woken. The more get through in a row, the more are woken at once.
 */
final class WaitingLines<K> {
  private static final int MOST_AT_ONCE = 16;
  private static final int RUN = 4;
  private static final Duration SLOWEST_PACE = Duration.ofSeconds(10);

  private final InstantSource clock;
  private final Map<String, Line> lines = new HashMap<>();
  private long arrivals;

  private final class Line {
    final NavigableMap<Long, K> inOrder = new TreeMap<>();
    final Map<K, Long> places = new HashMap<>();
    final Map<K, Instant> called = new HashMap<>();
    Instant notBefore = Instant.MIN;
    Duration pace = Duration.ZERO;
    int throughInARow;

    void remove(K key) {
      Optional.ofNullable(places.remove(key)).ifPresent(inOrder::remove);
    }
  }

  WaitingLines(InstantSource clock) {
    this.clock = clock;
  }

  /**
   * Records what a pass has ended up waiting for, and takes the key out of all other lines.
   *
   * @param waits by the name of the line
   * @param fresh whether somebody has just changed the resource, which then goes first
   */
  synchronized void place(K key, Map<String, Delay> waits, boolean fresh) {
    lines.forEach(
        (name, line) -> {
          if (line.called.remove(key) != null && !waits.containsKey(name)) {
            line.throughInARow++;
            // After a run, the next one finds out whether the limit still holds.
            line.notBefore =
                clock.instant().plus(line.throughInARow < RUN ? line.pace : Duration.ZERO);
          }
          if (fresh || !waits.containsKey(name)) {
            line.remove(key);
          }
        });
    waits.forEach(
        (name, wait) -> {
          Line line = lines.computeIfAbsent(name, any -> new Line());
          arrivals++;
          line.inOrder.put(
              line.places.computeIfAbsent(key, any -> fresh ? -arrivals : arrivals), key);
          line.notBefore = clock.instant().plus(wait.least());
          if (wait.repeats()) {
            line.pace =
                Collections.min(
                    List.of(SLOWEST_PACE, Collections.max(List.of(line.pace, wait.least()))));
          }
          line.throughInARow = 0;
        });
    lines.values().removeIf(line -> line.places.isEmpty());
  }

  /**
   * The keys whose turn has come. Each is called once, until its pass has ended in {@link #place}.
   * A pass that takes long may be busy with something else, and does not keep the line waiting.
   */
  synchronized List<K> call() {
    List<K> due = new ArrayList<>();
    Instant now = clock.instant();
    for (Line line : lines.values()) {
      if (!now.isBefore(line.notBefore)) {
        line.inOrder.values().stream()
            .limit(MOST_AT_ONCE)
            .filter(key -> line.called.getOrDefault(key, now).plus(Workload.OVERDUE).isAfter(now))
            .limit(1 + line.throughInARow / RUN)
            .filter(key -> line.called.putIfAbsent(key, now) == null)
            .forEach(due::add);
      }
    }
    return due;
  }
}
