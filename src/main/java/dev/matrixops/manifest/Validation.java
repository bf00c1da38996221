package dev.matrixops.manifest;

import dev.matrixops.account.PlainText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Walks one document beside its schema: drops nulls, fills in defaults, and notes what is wrong.
 */
final class Validation {
  /** The schema keywords that are understood. A test fails when a CRD uses another. */
  static final Set<String> KEYWORDS =
      Set.of(
          "additionalProperties",
          "default",
          "description",
          "enum",
          "items",
          "maxItems",
          "maxLength",
          "maxProperties",
          "maximum",
          "minItems",
          "minLength",
          "minimum",
          "properties",
          "required",
          "type",
          "x-kubernetes-validations");

  private static final int LONGEST_QUOTE = 60;

  /** The resource as the API server would store it, which means something only without problems. */
  record Result(Object value, List<Problem> problems) {}

  private final String file;
  private final CelRules rules;
  private final List<Problem> problems = new ArrayList<>();

  Validation(String file, CelRules rules) {
    this.file = file;
    this.rules = rules;
  }

  Result of(Node document, Node schema, Map<?, ?> stored) {
    return new Result(value(document, schema, "", stored), problems);
  }

  private Object value(Node node, Node schema, String path, @Nullable Object stored) {
    String type = schema.text("type");
    if (!type.equals(typeOf(node))) {
      report(node, path, wrongType(node, type));
      return "";
    }
    int before = problems.size();
    Object value;
    if (node instanceof Node.Mapping mapping) {
      value = object(mapping, schema, path, stored instanceof Map<?, ?> map ? map : Map.of());
    } else if (node instanceof Node.Sequence list) {
      value = array(list, schema, path);
    } else {
      value = scalar((Node.Scalar) node, schema, path);
    }
    // A rule takes the types and required fields below it for granted.
    if (problems.size() == before) {
      schema
          .items("x-kubernetes-validations")
          .forEach(rule -> apply(rule, node, path, value, stored));
    }
    return value;
  }

  private Object object(Node.Mapping node, Node schema, String path, Map<?, ?> stored) {
    Map<String, Node> known =
        schema.get("properties").orElse(null) instanceof Node.Mapping all ? all.fields() : Map.of();
    Map<String, Node> fields = new LinkedHashMap<>(node.fields());
    fields.values().removeIf(Node.Null.class::isInstance);
    known.forEach(
        (name, field) ->
            field
                .get("default")
                .ifPresent(value -> fields.putIfAbsent(name, value.at(node.line()))));
    Map<String, Object> object = new LinkedHashMap<>();
    fields.forEach(
        (name, field) -> {
          Node expected = known.getOrDefault(name, schema.get("additionalProperties").orElse(null));
          if (expected == null) {
            report(field, join(path, name), "unknown field" + Spelling.hint(name, known.keySet()));
          } else if (expected.get("type").isPresent()) {
            object.put(name, value(field, expected, join(path, name), stored.get(name)));
          }
        });
    schema.items("required").stream()
        .map(Node::text)
        .filter(name -> !fields.containsKey(name))
        .forEach(name -> report(node, join(path, name), missing(node.fields().containsKey(name))));
    bound(node, schema, path, "minProperties", "maxProperties", fields.size(), " entries");
    return object;
  }

  /** YAML takes an alias without quotes for a comment, which leaves its field empty. */
  private static String missing(boolean named) {
    return "is required" + (named ? "; put quotes around a value that starts with #" : "");
  }

  private Object array(Node.Sequence node, Node schema, String path) {
    Node expected = schema.get("items").orElseThrow();
    List<Object> items = new ArrayList<>();
    for (Node item : node.items()) {
      items.add(value(item, expected, path + "[" + items.size() + "]", null));
    }
    bound(node, schema, path, "minItems", "maxItems", items.size(), " entries");
    return items;
  }

  private Object scalar(Node.Scalar node, Node schema, String path) {
    List<String> choices = schema.items("enum").stream().map(Node::text).toList();
    if (!choices.isEmpty() && !choices.contains(node.text())) {
      report(node, path, "must be one of " + String.join(", ", choices) + ", not " + quote(node));
    } else if (node.value() instanceof String text) {
      int length = text.codePointCount(0, text.length());
      bound(node, schema, path, "minLength", "maxLength", length, " characters");
    } else if (node.value() instanceof Long number) {
      bound(node, schema, path, "minimum", "maximum", number, "");
    }
    return node.value();
  }

  private void bound(
      Node node, Node schema, String path, String min, String max, long actual, String unit) {
    String must = unit.isEmpty() ? "must be " : "must have ";
    number(schema, min)
        .filter(least -> actual < least)
        .ifPresent(least -> report(node, path, must + least + " or more" + unit));
    number(schema, max)
        .filter(most -> actual > most)
        .ifPresent(most -> report(node, path, must + "at most " + most + unit + ", not " + actual));
  }

  private void apply(Node rule, Node node, String path, Object value, @Nullable Object stored) {
    String expression = rule.text("rule");
    if (stored == null && expression.contains("oldSelf")) {
      return;
    }
    if (!rules.holds(expression, Map.of("self", value, "oldSelf", stored == null ? "" : stored))) {
      String field = rule.text("fieldPath");
      Node culprit = field.isEmpty() ? node : node.get(field.substring(1)).orElse(node);
      report(culprit, path + field, rule.text("message"));
    }
  }

  private void report(Node node, String path, String message) {
    problems.add(new Problem(new Place(file, node.line()), path, message));
  }

  private static Optional<Long> number(Node schema, String keyword) {
    return schema.get(keyword).map(bound -> Long.valueOf(bound.text()));
  }

  private static String typeOf(Node node) {
    if (node instanceof Node.Scalar scalar) {
      Object value = scalar.value();
      if (value instanceof Number) {
        return value instanceof Long ? "integer" : "number";
      }
      return value instanceof Boolean ? "boolean" : "string";
    }
    if (node instanceof Node.Null) {
      return "null";
    }
    return node instanceof Node.Mapping ? "object" : "array";
  }

  private static String wrongType(Node node, String type) {
    if (node instanceof Node.Scalar scalar && type.equals("string")) {
      String read = scalar.value() instanceof Boolean ? "a boolean" : "a number";
      return "must be text, but " + quote(scalar) + " without quotes is " + read + "; quote it";
    }
    // A value in the wrong place may be a password, so it is not shown.
    boolean quoted = typeOf(node).equals("string") && type.matches("boolean|integer");
    return "must be "
        + describe(type)
        + (quoted ? " without quotes" : "")
        + ", not "
        + describe(typeOf(node));
  }

  private static String describe(String type) {
    return switch (type) {
      case "string" -> "text";
      case "boolean" -> "true or false";
      case "integer" -> "a whole number";
      case "number" -> "a fraction or a huge number";
      case "array" -> "a list";
      case "object" -> "a mapping";
      default -> "empty";
    };
  }

  private static String quote(Node.Scalar node) {
    return "\"" + PlainText.shorten(node.source(), LONGEST_QUOTE) + "\"";
  }

  private static String join(String path, String name) {
    String shown = PlainText.shorten(name, LONGEST_QUOTE);
    return path.isEmpty() ? shown : path + "." + shown;
  }
}
