package dev.matrixops.controller.schedule;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Resources that wait for the same thing, such as a rate limit or a room that is slow. Only the
 * first in a line is woken. Each that gets through doubles how many are woken at once.
 */
final class WaitingLines<K> {
  private static final int MOST_AT_ONCE = 16;

  private final InstantSource clock;
  private final Map<String, Line> lines = new HashMap<>();
  private long arrivals;

  private final class Line {
    final NavigableMap<Long, K> inOrder = new TreeMap<>();
    final Map<K, Long> places = new HashMap<>();
    final Set<K> called = new HashSet<>();
    Instant notBefore = Instant.MIN;
    int width = 1;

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
   * @param waits the least time to wait, by the name of the line
   * @param fresh whether somebody has just changed the resource, which then goes first
   */
  synchronized void place(K key, Map<String, Duration> waits, boolean fresh) {
    lines.forEach(
        (name, line) -> {
          if (line.called.remove(key) && !waits.containsKey(name)) {
            line.width = Math.min(MOST_AT_ONCE, line.width * 2);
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
          line.notBefore = clock.instant().plus(wait);
          line.width = 1;
        });
    lines.values().removeIf(line -> line.places.isEmpty());
  }

  /**
   * The keys whose turn has come. Each is called once, until its pass has ended in {@link #place}.
   */
  synchronized List<K> call() {
    List<K> due = new ArrayList<>();
    for (Line line : lines.values()) {
      if (!clock.instant().isBefore(line.notBefore)) {
        line.inOrder.values().stream().limit(line.width).filter(line.called::add).forEach(due::add);
      }
    }
    return due;
  }
}
