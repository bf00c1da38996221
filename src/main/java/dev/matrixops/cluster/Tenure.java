package dev.matrixops.cluster;

import java.time.Duration;
import java.util.function.LongSupplier;

/** How long this process may still write. It holds even if the process was frozen for a while. */
public final class Tenure {
  private final boolean elected;
  private final LongSupplier nanoTime;
  private volatile long validUntil;

  /** {@code elected} is false for an operator that runs alone, and may always write. */
  public Tenure(boolean elected, LongSupplier nanoTime) {
    this.elected = elected;
    this.nanoTime = nanoTime;
    this.validUntil = nanoTime.getAsLong();
  }

  /**
   * Runs a renewal of the lease. Its worth counts from when it was sent, not from when it was
   * answered.
   */
  void renew(Duration worth, Runnable renewal) {
    long sent = nanoTime.getAsLong();
    renewal.run();
    validUntil = sent + worth.toNanos();
  }

  void end() {
    validUntil = nanoTime.getAsLong();
  }

  boolean isValid() {
    return !elected || validUntil - nanoTime.getAsLong() > 0;
  }

  /** Throws when another process may be the leader by now. */
  public void check() {
    if (!isValid()) {
      throw new IllegalStateException("Not writing: this process no longer holds the lease");
    }
  }
}
