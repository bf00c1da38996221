package dev.matrixops.queue;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** What waits for one homeserver, and the order in which it goes. Not thread-safe. */
final class Lane<T> {
  /** People go first, but each fourth turn is kept for repairs and renewals. */
  private static final int ROUTINE_TURN = 4;

  /**
   * By flow, then by author. Both take turns, so that an import holds up neither another team nor a
   * colleague with another tool, and more authors win a flow no more turns.
   */
  private final Map<String, Map<String, Deque<T>>> changes = new LinkedHashMap<>();

  private final Map<Priority, Deque<T>> others = new EnumMap<>(Priority.class);
  private int turn;
  int width;
  int busy;

  void add(T item, Priority priority, String flow, String author) {
    if (priority == Priority.CHANGE) {
      // Newest first: whoever has just applied one resource is watching, an import's thousands are
      // not.
      changes
          .computeIfAbsent(flow, any -> new LinkedHashMap<>())
          .computeIfAbsent(author, any -> new ArrayDeque<>())
          .addFirst(item);
    } else {
      others.computeIfAbsent(priority, any -> new ArrayDeque<>()).addLast(item);
    }
  }

  /** Removes and returns the next item, discarding those that are no longer wanted. */
  Optional<T> next(Predicate<T> wanted) {
    turn = (turn + 1) % ROUTINE_TURN;
    Optional<T> routine =
        turn == 0 ? first(wanted, Priority.DRIFT, Priority.CHECK) : Optional.empty();
    return routine.or(() -> change(wanted)).or(() -> first(wanted, Priority.values()));
  }

  private Optional<T> change(Predicate<T> wanted) {
    return inTurn(changes, authors -> inTurn(authors, waiting -> poll(waiting, wanted)));
  }

  /** Takes from the first group that has something, which then goes to the back. */
  private <G> Optional<T> inTurn(Map<String, G> groups, Function<G, Optional<T>> take) {
    while (!groups.isEmpty()) {
      String name = groups.keySet().iterator().next();
      G group = requireNonNull(groups.remove(name));
      Optional<T> item = take.apply(group);
      if (item.isPresent()) {
        groups.put(name, group);
        return item;
      }
    }
    return Optional.empty();
  }

  private Optional<T> first(Predicate<T> wanted, Priority... priorities) {
    for (Priority priority : priorities) {
      Optional<T> item =
          Optional.ofNullable(others.get(priority)).flatMap(waiting -> poll(waiting, wanted));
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
