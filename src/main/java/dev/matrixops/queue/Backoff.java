package dev.matrixops.queue;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Delays that double up to a cap, with jitter so that failures do not return in step. */
public record Backoff(Duration first, Duration cap) {
  /** Between three quarters and all of the nominal delay after this many failures in a row. */
  public Duration after(int failures) {
    long nominal =
        Math.min(cap.toMillis(), first.toMillis() << Math.min(Math.max(failures - 1, 0), 20));
    return Duration.ofMillis(nominal - ThreadLocalRandom.current().nextLong(nominal / 4 + 1));
  }
}
