package dev.matrixops.http;

import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;

/**
 * Bounds the requests that a server has at once, and keeps slow ones from crowding out the rest.
 */
final class Slots {
  private final Dialect dialect;
  private final Limit limit;

  /** Shares are of the least limit, as the limit can fall while slow requests are under way. */
  private final int least;

  private final int most;

  private final List<Request> running = new ArrayList<>();
  private final List<Request> waiting = new ArrayList<>();

  /** Compared by identity. */
  private static final class Request {
    final Call call;
    final Optional<Runnable> abandon;
    final Thread thread = Thread.currentThread();
    long since = System.nanoTime();

    Request(Call call, Optional<Runnable> abandon) {
      this.call = call;
      this.abandon = abandon;
    }

    boolean isOlderThan(Duration age) {
      return System.nanoTime() - since > age.toNanos();
    }
  }

  Slots(int least, int most, Dialect dialect) {
    this.dialect = dialect;
    this.least = least;
    this.most = most;
    this.limit = new Limit(least, most);
  }

  synchronized void answered(OptionalInt status, Duration took) {
    limit.answered(status, took);
  }

  /**
   * Throws when no slot comes free in time. A thread that has a slot uses it again.
   *
   * @param abandon ends the work early, if that does no harm
   */
  <T> T holding(Call call, boolean impatient, Optional<Runnable> abandon, Supplier<T> work) {
    Request request = new Request(call, abandon);
    try {
      acquire(request, impatient);
      return work.get();
    } finally {
      release(request);
    }
  }

  private synchronized void acquire(Request request, boolean impatient) {
    if (running.stream().anyMatch(other -> other.thread.equals(request.thread))) {
      return;
    }
    waiting.add(request);
    admit();
    try {
      while (waiting.contains(request)) {
        giveUpIfHopeless(request, impatient);
        wait(250);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Outages.of(new InterruptedIOException(), dialect);
    }
  }

  private synchronized void release(Request request) {
    waiting.remove(request);
    running.remove(request);
    admit();
  }

  /** First come, first served, among those whose sort has not used up its share. */
  private void admit() {
    for (Iterator<Request> line = waiting.iterator(); line.hasNext() && hasRoom(); ) {
      Request next = line.next();
      if (inTheWayOf(next.call.workload()).isEmpty()) {
        line.remove();
        next.since = System.nanoTime();
        running.add(next);
        notifyAll();
      }
    }
  }

  /** Work that is not urgent may fill a limit that adapts, which then has one slot more. */
  private boolean hasRoom() {
    return running.size() < Math.max(limit.now(), Math.min(most, deferrable().size() + 1));
  }

  private List<Request> deferrable() {
    return running.stream().filter(other -> !other.call.workload().urgent()).toList();
  }

  /** The requests that fill this sort's share. Of three slots or more, one is for urgent work. */
  private List<Request> inTheWayOf(Workload workload) {
    if (workload.equals(Workload.ACCOUNTS)) {
      return List.of();
    }
    List<Request> alike =
        running.stream().filter(other -> other.call.workload().equals(workload)).toList();
    if (alike.size() >= Math.max(1, least / workload.share())) {
      return alike;
    }
    List<Request> deferrable = deferrable();
    return !workload.urgent() && deferrable.size() >= Math.max(2, Math.min(least, most - 1))
        ? deferrable
        : List.of();
  }

  private void giveUpIfHopeless(Request request, boolean impatient) {
    List<Request> inTheWay = inTheWayOf(request.call.workload());
    if (!inTheWay.isEmpty()
        && inTheWay.stream().allMatch(other -> other.isOlderThan(Workload.OVERDUE))
        && !makeWay(request, inTheWay)
        && impatient) {
      throw dialect.busy(request.call.workload());
    }
    // A wait behind a write that is known to take long says nothing about the server's health.
    if (request.isOlderThan(request.call.timeout())
        && running.stream().noneMatch(other -> other.call.isLengthy())) {
      throw Outages.of(new InterruptedIOException(), dialect);
    }
  }

  /**
   * Where overdue requests of other sorts fill the slots, the youngest is abandoned. The older ones
   * get the time that they need.
   */
  private static boolean makeWay(Request request, List<Request> overdue) {
    Request youngest = overdue.get(overdue.size() - 1);
    if (youngest.abandon.isEmpty()
        || overdue.stream()
            .anyMatch(other -> other.call.workload().equals(request.call.workload()))) {
      return false;
    }
    youngest.abandon.get().run();
    return true;
  }
}
