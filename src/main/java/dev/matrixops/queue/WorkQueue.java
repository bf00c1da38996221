package dev.matrixops.queue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets work through in lanes of limited width, so that a homeserver that hangs fills only its own.
 * A key is worked on once at a time, and all requests that arrive meanwhile make one more pass.
 *
 * <p>The queue runs nothing itself. It offers a key; whoever takes the offer calls {@link #begin}
 * and {@link #end}. A lane is closed until it is given a width.
 */
public final class WorkQueue<K> {
  private final Consumer<K> offer;
  private final Map<String, Lane<Request<K>>> lanes = new HashMap<>();
  private final Map<K, Request<K>> waiting = new HashMap<>();
  private final Map<K, Request<K>> offered = new HashMap<>();
  private final Map<K, Request<K>> running = new HashMap<>();
  private boolean stopped;

  /** Compared by identity: a request that was superseded stays in its lane until it is skipped. */
  private static final class Request<K> {
    final K key;
    final Lane<Request<K>> lane;
    final String flow;
    final String author;
    final Priority priority;

    Request(K key, Lane<Request<K>> lane, String flow, String author, Priority priority) {
      this.key = key;
      this.lane = lane;
      this.flow = flow;
      this.author = author;
      this.priority = priority;
    }
  }

  /** {@code offer} is called without the queue's lock held, and must not block. */
  public WorkQueue(Consumer<K> offer) {
    this.offer = offer;
  }

  /** Asks for a pass. Changes of one {@code flow} share their turns. */
  public void add(K key, String laneName, String flow, Priority priority) {
    add(key, laneName, flow, "", priority);
  }

  /** The same, and within their flow the changes of one {@code author} share their turns. */
  public void add(K key, String laneName, String flow, String author, Priority priority) {
    change(
        () -> {
          Lane<Request<K>> lane = lane(laneName);
          Request<K> earlier = waiting.get(key);
          boolean covered =
              earlier != null
                  && earlier.priority.compareTo(priority) <= 0
                  && priority != Priority.CHANGE;
          if (earlier == null || !covered) {
            enqueue(new Request<>(key, lane, flow, author, priority));
          } else if (earlier.lane != lane) {
            enqueue(new Request<>(key, lane, earlier.flow, earlier.author, earlier.priority));
          }
          return fill(lane);
        });
  }

  /** Sets how many passes a lane runs at once. 0 closes it; what runs is not disturbed. */
  public void resize(String laneName, int width) {
    change(
        () -> {
          lane(laneName).width = width;
          return fill(lane(laneName));
        });
  }

  /** Whether one more request would have to wait, as it would in a lane that is closed. */
  public synchronized boolean isFull(String laneName) {
    return lane(laneName).busy >= lane(laneName).width;
  }

  /** Whether somebody has changed the key's resource, and that waits for a pass. */
  public synchronized boolean hasChanged(K key) {
    Request<K> next = waiting.get(key);
    return next != null && next.priority == Priority.CHANGE;
  }

  /**
   * Whether a change waits in the lane of this running key, and no pass has begun there for this
   * long.
   */
  public synchronized boolean isJammed(K key, Duration time) {
    Request<K> pass = running.get(key);
    return pass != null
        && System.nanoTime() - pass.lane.lastStart > time.toNanos()
        && waiting.values().stream()
            .anyMatch(
                next ->
                    next.lane == pass.lane
                        && next.priority == Priority.CHANGE
                        && !running.containsKey(next.key));
  }

  /** Takes up an offer. Empty when there is none for this key. */
  public synchronized Optional<Priority> begin(K key) {
    Request<K> request = stopped ? null : offered.remove(key);
    if (request == null) {
      return Optional.empty();
    }
    running.put(key, request);
    return Optional.of(request.priority);
  }

  public void end(K key) {
    change(() -> release(running.remove(key)));
  }

  /** Returns when the pass that runs for this key now, if any, has ended. */
  public synchronized void awaitEnd(K key) throws InterruptedException {
    Request<K> pass = running.get(key);
    while (pass != null && pass.equals(running.get(key))) {
      wait();
    }
  }

  /** Drops what has not begun for this key. */
  public void remove(K key) {
    change(
        () -> {
          waiting.remove(key);
          return release(offered.remove(key));
        });
  }

  /** Repeats the offers that nobody has taken up. */
  public void repeatOffers() {
    change(() -> List.copyOf(offered.keySet()));
  }

  /** Begins nothing more, and returns whether what runs has ended in time. */
  public synchronized boolean drain(Duration patience) throws InterruptedException {
    stopped = true;
    long deadline = System.nanoTime() + patience.toNanos();
    while (!running.isEmpty() && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return running.isEmpty();
  }

  private void change(Supplier<List<K>> change) {
    List<K> due;
    synchronized (this) {
      due = change.get();
      notifyAll();
    }
    due.forEach(offer);
  }

  private Lane<Request<K>> lane(String name) {
    return lanes.computeIfAbsent(name, any -> new Lane<>());
  }

  private void enqueue(Request<K> request) {
    waiting.put(request.key, request);
    if (!offered.containsKey(request.key) && !running.containsKey(request.key)) {
      request.lane.add(request, request.priority, request.flow, request.author);
    }
  }

  private List<K> release(@Nullable Request<K> finished) {
    if (finished == null) {
      return List.of();
    }
    finished.lane.busy--;
    List<K> due = new ArrayList<>();
    Request<K> again = waiting.get(finished.key);
    if (again != null) {
      enqueue(again);
      due.addAll(fill(again.lane));
    }
    due.addAll(fill(finished.lane));
    return due;
  }

  private List<K> fill(Lane<Request<K>> lane) {
    List<K> due = new ArrayList<>();
    while (!stopped && lane.busy < lane.width) {
      Optional<Request<K>> next = lane.next(request -> request.equals(waiting.get(request.key)));
      if (next.isEmpty()) {
        break;
      }
      K key = next.get().key;
      waiting.remove(key);
      offered.put(key, next.get());
      lane.busy++;
      lane.lastStart = System.nanoTime();
      due.add(key);
    }
    return due;
  }
}
