package dev.matrixops.queue;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** What waits for one homeserver, and the order in which it goes. Not thread-safe. */
final class Lane<T> {
  /**
   * Fresh changes go first. So that a stream of them starves nothing, one turn in each round is
   * kept for older changes, and one for repairs and renewals.
   */
  private static final int ROUND = 4;

  private static final int ROUTINE_TURN = 0;
  private static final int BACKLOG_TURN = 2;

  private final Flows<T> changes = new Flows<>();
  private final Flows<T> backlog = new Flows<>();
  private final Map<Priority, Deque<T>> others = new EnumMap<>(Priority.class);
  private int turn;
  int width;
  int busy;

  /** By {@link System#nanoTime}. */
  long lastStart = System.nanoTime();

  void add(T item, Priority priority, String flow, String author) {
    switch (priority) {
      // Whoever has just applied one resource is watching; an import's thousands are not.
      case CHANGE -> changes.of(flow, author).addFirst(item);
      case BACKLOG -> backlog.of(flow, author).addLast(item);
      default -> others.computeIfAbsent(priority, any -> new ArrayDeque<>()).addLast(item);
    }
  }

  /** Removes and returns the next item, discarding those that are no longer wanted. */
  Optional<T> next(Predicate<T> wanted) {
    Function<Deque<T>, Optional<T>> take = waiting -> poll(waiting, wanted);
    turn = (turn + 1) % ROUND;
    Optional<T> kept =
        switch (turn) {
          case ROUTINE_TURN -> first(take, Priority.DRIFT, Priority.CHECK);
          case BACKLOG_TURN -> backlog.next(take);
          default -> Optional.empty();
        };
    return kept.or(() -> changes.next(take))
        .or(() -> backlog.next(take))
        .or(() -> first(take, Priority.values()));
  }

  private Optional<T> first(Function<Deque<T>, Optional<T>> take, Priority... priorities) {
    for (Priority priority : priorities) {
      Optional<T> item = Optional.ofNullable(others.get(priority)).flatMap(take);
      if (item.isPresent()) {
        return item;
      }
    }
    return Optional.empty();
  }

  private Optional<T> poll(Deque<T> waiting, Predicate<T> wanted) {
    for (T item = waiting.poll(); item != null; item = waiting.poll()) {
      if (wanted.test(item)) {
        return Optional.of(item);
      }
    }
    return Optional.empty();
  }
}
