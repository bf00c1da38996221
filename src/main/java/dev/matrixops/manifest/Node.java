package dev.matrixops.manifest;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A parsed value that remembers its line. The value of a field has the line of its key. */
sealed interface Node {
  int line();

  /** The same value on another line. */
  Node at(int line);

  /** The field, unless it is missing or null, or this is no mapping. */
  default Optional<Node> get(String name) {
    return this instanceof Mapping mapping
        ? Optional.ofNullable(mapping.fields().get(name)).filter(field -> !(field instanceof Null))
        : Optional.empty();
  }

  /** The field's text, or the empty string. */
  default String text(String name) {
    return get(name).map(Node::text).orElse("");
  }

  default String text() {
    return this instanceof Scalar scalar ? scalar.value().toString() : "";
  }

  /** The items of the field, or none. */
  default List<Node> items(String name) {
    return get(name).orElse(null) instanceof Sequence list ? list.items() : List.of();
  }

  /** Wraps maps, lists and scalars that come from no file. */
  static Node of(Object value) {
    if (value instanceof Map<?, ?> map) {
      Map<String, Node> fields = new LinkedHashMap<>();
      map.forEach((name, field) -> fields.put(name.toString(), of(field)));
      return new Mapping(0, fields);
    }
    return value instanceof List<?> list
        ? new Sequence(0, list.stream().map(Node::of).toList())
        : new Scalar(0, value, value.toString());
  }

  /** Null, or nothing at all. */
  record Null(int line) implements Node {
    @Override
    public Null at(int line) {
      return new Null(line);
    }
  }

  /**
   * A String, Boolean, Long or Double.
   *
   * @param source how it was written
   */
  record Scalar(int line, Object value, String source) implements Node {
    @Override
    public Scalar at(int line) {
      return new Scalar(line, value, source);
    }
  }

  /** A list. */
  record Sequence(int line, List<Node> items) implements Node {
    @Override
    public Sequence at(int line) {
      return new Sequence(line, items);
    }
  }

  /** Named fields, in the order in which they were written. */
  record Mapping(int line, Map<String, Node> fields) implements Node {
    @Override
    public Mapping at(int line) {
      return new Mapping(line, fields);
    }
  }
}
