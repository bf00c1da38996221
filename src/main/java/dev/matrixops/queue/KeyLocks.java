package dev.matrixops.queue;

import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Mutual exclusion by name. All keys are taken at once, so two holders never wait for each other.
 */
public final class KeyLocks {
  private final Set<String> held = new HashSet<>();

  public <T> T holding(Collection<String> keys, Supplier<T> work) {
    acquire(keys);
    try {
      return work.get();
    } finally {
      release(keys);
    }
  }

  private synchronized void acquire(Collection<String> keys) {
    try {
      while (!Collections.disjoint(held, keys)) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for another pass", e);
    }
    held.addAll(keys);
  }

  private synchronized void release(Collection<String> keys) {
    keys.forEach(held::remove);
    notifyAll();
  }
}
