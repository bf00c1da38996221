package dev.matrixops.queue;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Queues by flow and then by author. Both take turns, so an import holds up neither another team
 * nor a colleague with another tool, and more authors win a flow no more turns. Not thread-safe.
 */
final class Flows<T> {
  private final Map<String, Map<String, Deque<T>>> flows = new LinkedHashMap<>();

  Deque<T> of(String flow, String author) {
    return flows
        .computeIfAbsent(flow, any -> new LinkedHashMap<>())
        .computeIfAbsent(author, any -> new ArrayDeque<>());
  }

  /** Takes from the queue whose turn it is. One from which {@code take} gets nothing is dropped. */
  Optional<T> next(Function<Deque<T>, Optional<T>> take) {
    return inTurn(flows, authors -> inTurn(authors, take));
  }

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
}
