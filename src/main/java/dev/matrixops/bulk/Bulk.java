package dev.matrixops.bulk;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;

/** Does one thing for each of many items, and hands over the results in the items' order. */
public final class Bulk {
  private static final Duration QUIET = Duration.ofSeconds(2);
  private static final int AHEAD_PER_THREAD = 8;

  private final int threads;
  private final InstantSource clock;
  private final Consumer<String> progress;

  /** Work that lasts tells {@code progress} how far it is, every two seconds. */
  public Bulk(int threads, InstantSource clock, Consumer<String> progress) {
    this.threads = threads;
    this.clock = clock;
    this.progress = progress;
  }

  public <T, R> List<R> map(String what, Collection<T> items, Function<T, R> work) {
    List<R> results = new ArrayList<>();
    forEach(what, items, work, results::add);
    return results;
  }

  /** Holds only a few results at a time. The first failure ends it, and is thrown as it is. */
  public <T, R> void forEach(
      String what, Collection<T> items, Function<T, R> work, Consumer<R> results) {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    Queue<CompletableFuture<R>> ahead = new ArrayDeque<>();
    Iterator<T> next = items.iterator();
    Instant lastWord = clock.instant();
    try {
      for (int done = 1; done <= items.size(); done++) {
        while (next.hasNext() && ahead.size() < threads * AHEAD_PER_THREAD) {
          T item = next.next();
          ahead.add(CompletableFuture.supplyAsync(() -> work.apply(item), pool));
        }
        results.accept(ahead.remove().join());
        if (done < items.size() && !clock.instant().isBefore(lastWord.plus(QUIET))) {
          lastWord = clock.instant();
          progress.accept("Read " + done + " of " + items.size() + " " + what);
        }
      }
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    } finally {
      pool.shutdownNow();
    }
  }
}
