package dev.matrixops.controller.homeserver;

import dev.matrixops.http.Workload;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Mutual exclusion by name, in which nobody waits behind a holder whose request is overdue. */
public final class BriefLocks {
  /** When each was taken, by {@link System#nanoTime}. */
  private final Map<String, Long> held = new HashMap<>();

  BriefLocks() {}

  /** Fails as {@link SynapseFailure.Busy} where it would have to wait for long. */
  public <T> T holding(String name, Supplier<T> work) {
    acquire(name);
    try {
      return work.get();
    } finally {
      release(name);
    }
  }

  private synchronized void acquire(String name) {
    try {
      for (Long since = held.get(name); since != null; since = held.get(name)) {
        long left = since + Workload.OVERDUE.toNanos() - System.nanoTime();
        if (left <= 0) {
          throw new SynapseException(new SynapseFailure.Busy(name));
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for another pass", e);
    }
    held.put(name, System.nanoTime());
  }

  private synchronized void release(String name) {
    held.remove(name);
    notifyAll();
  }
}
