package dev.matrixops.observe.rooms;

import dev.matrixops.http.Workload;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The latest answer for each key. Those who ask at the same time share one request, which goes on
 * without them.
 */
final class Readings<T> {
  private static final long POLL_MILLIS = 100;

  private final InstantSource clock;
  private final Executor threads;
  private final int mostLateWaiters;
  private final Map<String, Attempt> latest = new ConcurrentHashMap<>();

  private final class Attempt {
    final Instant begun = clock.instant();
    final CompletableFuture<T> answer = new CompletableFuture<>();
    final AtomicBoolean started = new AtomicBoolean();

    /** Bounds the callers that go on waiting once the read is overdue. */
    final Semaphore lateWaiters = new Semaphore(mostLateWaiters);

    volatile Optional<T> previous;

    Attempt(@Nullable Attempt before) {
      previous =
          before != null && before.hasSucceeded()
              ? Optional.of(before.answer.join())
              : Optional.empty();
    }

    boolean hasSucceeded() {
      return answer.isDone() && !answer.isCompletedExceptionally();
    }

    void run(Supplier<T> read) {
      try {
        answer.complete(read.get());
      } catch (RuntimeException | Error e) {
        answer.completeExceptionally(e);
      }
      previous = Optional.empty();
    }
  }

  Readings(InstantSource clock, Executor threads, int mostLateWaiters) {
    this.mostLateWaiters = mostLateWaiters;
    this.clock = clock;
    this.threads = threads;
  }

  /**
   * An answer to a request that was sent no earlier than {@code since}. Empty if the read is
   * overdue, and the caller is impatient or enough others wait for it.
   */
  Optional<T> get(String key, Instant since, BooleanSupplier impatient, Supplier<T> read) {
    while (true) {
      Attempt attempt =
          latest.compute(
              key,
              (any, old) ->
                  old != null
                          && (!old.answer.isDone()
                              || (old.hasSucceeded() && !old.begun.isBefore(since)))
                      ? old
                      : new Attempt(old));
      if (!attempt.started.getAndSet(true)) {
        threads.execute(() -> attempt.run(read));
      }
      Optional<T> answer = await(attempt, impatient);
      if (answer.isEmpty() || !attempt.begun.isBefore(since)) {
        return answer;
      }
    }
  }

  /** The answer before the one that is awaited. */
  Optional<T> previous(String key) {
    return Optional.ofNullable(latest.get(key)).flatMap(attempt -> attempt.previous);
  }

  void retain(Set<String> keys) {
    latest
        .entrySet()
        .removeIf(entry -> !keys.contains(entry.getKey()) && entry.getValue().answer.isDone());
  }

  private Optional<T> await(Attempt attempt, BooleanSupplier impatient) {
    boolean watching = false;
    try {
      while (true) {
        if (!attempt.answer.isDone()
            && clock.instant().isAfter(attempt.begun.plus(Workload.OVERDUE))) {
          if (impatient.getAsBoolean() || !(watching || attempt.lateWaiters.tryAcquire())) {
            return Optional.empty();
          }
          watching = true;
        }
        try {
          return Optional.of(attempt.answer.get(POLL_MILLIS, TimeUnit.MILLISECONDS));
        } catch (TimeoutException e) {
          // The next round decides whether to go on waiting.
        }
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    } finally {
      if (watching) {
        attempt.lateWaiters.release();
      }
    }
  }
}
