package dev.matrixops.controller.schedule;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps at most one alarm for each key. */
final class Alarms<K> {
  private final ScheduledExecutorService timer;
  private final Clock clock;
  private final Map<K, ScheduledFuture<?>> latest = new ConcurrentHashMap<>();

  Alarms(ScheduledExecutorService timer, Clock clock) {
    this.timer = timer;
    this.clock = clock;
  }

  /** Replaces the key's alarm. */
  void set(K key, Instant time, Runnable ring) {
    cancel(latest.put(key, schedule(time, ring)));
  }

  /** Replaces an alarm that has rung, and no other. Only then is {@code ring} asked. */
  void rearm(K key, Instant time, Supplier<Runnable> ring) {
    latest.computeIfPresent(
        key,
        (any, last) -> last.getDelay(TimeUnit.NANOSECONDS) > 0 ? last : schedule(time, ring.get()));
  }

  void clear(K key) {
    cancel(latest.remove(key));
  }

  private ScheduledFuture<?> schedule(Instant time, Runnable ring) {
    // One more millisecond, so that rounding cannot make it ring just before what it is for.
    return timer.schedule(
        ring, Duration.between(clock.instant(), time).toMillis() + 1, TimeUnit.MILLISECONDS);
  }

  private static void cancel(@Nullable ScheduledFuture<?> alarm) {
    if (alarm != null) {
      alarm.cancel(false);
    }
  }
}
