package dev.matrixops.manual;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Renders CRDs as the Markdown of docs/reference.md. */
final class FieldReference {
  private static final String INTRODUCTION =
      """
      <!-- Written by hack/generate from crds/. To change a description, edit the Java types in api. -->
      # Fields

      The kinds are %s.
      All have `apiVersion: matrixops.dev/v1alpha1`, and `kubectl get matrix` lists them together.
      `kubectl explain mxu.spec` shows the same descriptions.

      A duration is written `30s`, `1h30m` or `720h`. A time needs its zone, as in `2027-06-30T18:00:00Z` or
      `2027-06-30T20:00:00+02:00`. [Troubleshooting](troubleshooting.md) explains the reasons in `conditions`.
      """;

  private FieldReference() {}

  static String of(List<JsonNode> crds) {
    String contents =
        crds.stream()
            .map(crd -> crd.at("/spec/names"))
            .map(names -> "[%s](#%s)".formatted(text(names, "kind"), text(names, "singular")))
            .collect(joining(", "));
    return INTRODUCTION.formatted(contents)
        + crds.stream().map(FieldReference::kind).collect(joining());
  }

  private static String kind(JsonNode crd) {
    String kind = crd.at("/spec/names/kind").asText();
    JsonNode schema = crd.at("/spec/versions/0/schema/openAPIV3Schema");
    return "\n## %s\n\n%s Its short name is `%s`.\n"
            .formatted(kind, description(schema), crd.at("/spec/names/shortNames/0").asText())
        + table(kind + " spec", schema.at("/properties/spec"))
        + table(kind + " status", schema.at("/properties/status"));
  }

  private static String table(String title, JsonNode object) {
    return "\n### %s\n\n| Field | Value | Meaning |\n|---|---|---|\n".formatted(title)
        + rows("", object).collect(joining());
  }

  /** A row for each field at any depth, with the required ones of an object first. */
  private static Stream<String> rows(String prefix, JsonNode object) {
    List<String> required = object.path("required").valueStream().map(JsonNode::asText).toList();
    List<Map.Entry<String, JsonNode>> fields =
        new ArrayList<>(object.path("properties").properties());
    fields.sort(
        (a, b) -> Boolean.compare(required.contains(b.getKey()), required.contains(a.getKey())));
    return fields.stream()
        .flatMap(
            field ->
                rows(prefix + field.getKey(), field.getValue(), required.contains(field.getKey())));
  }

  private static Stream<String> rows(String path, JsonNode field, boolean required) {
    String row = "| `%s` | %s | %s |\n".formatted(path, value(field, required), description(field));
    return Stream.concat(
        Stream.of(row),
        field.has("items") ? rows(path + "[].", field.path("items")) : rows(path + ".", field));
  }

  private static String value(JsonNode field, boolean required) {
    String value = type(field) + (required ? "; **required**" : "");
    JsonNode fallback = field.path("default");
    return fallback.isValueNode() ? value + "; default `" + fallback.asText() + "`" : value;
  }

  private static String type(JsonNode field) {
    if (field.has("enum")) {
      return field
          .path("enum")
          .valueStream()
          .map(choice -> "`" + choice.asText() + "`")
          .collect(joining(", "));
    }
    if (field.has("items")) {
      JsonNode items = field.path("items");
      return "list"
          + bound(field, "maxItems", " of up to %s")
          + (items.has("properties") ? "" : ": " + type(items));
    }
    return (field.has("additionalProperties") ? "map" : text(field, "type"))
        + bound(field, "maxLength", " of up to %s characters")
        + bound(field, "maxProperties", " of up to %s")
        + bound(field, "minimum", " from %s")
        + bound(field, "maximum", " to %s");
  }

  private static String bound(JsonNode field, String name, String format) {
    return field.has(name) ? format.formatted(field.path(name).asLong()) : "";
  }

  /** A description is plain text, so whatever Markdown would interpret is escaped. */
  private static String description(JsonNode schema) {
    return text(schema, "description").replaceAll("[\\\\*|<\\[`]|\\b_", "\\\\$0");
  }

  private static String text(JsonNode node, String name) {
    return node.path(name).asText();
  }
}
