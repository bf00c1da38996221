package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.util.List;

/** JSON trees, from the forms in which a test finds it easiest to write them. */
public final class Json {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ObjectMapper YAML = new YAMLMapper();

  private Json() {}

  /** A string is read as YAML, so {@code "admin: true"} is an object. Maps are converted. */
  public static JsonNode of(Object value) {
    if (value instanceof String text) {
      return text.isBlank() ? object() : Io.get(() -> YAML.readTree(text));
    }
    return JSON.valueToTree(value);
  }

  /** An object from alternating keys and values. */
  public static ObjectNode object(Object... keysAndValues) {
    ObjectNode object = JSON.createObjectNode();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.set((String) keysAndValues[i], JSON.valueToTree(keysAndValues[i + 1]));
    }
    return object;
  }

  /** The documents of a YAML stream, without the empty ones. */
  public static List<JsonNode> documents(String yaml) {
    MappingIterator<JsonNode> all = Io.get(() -> YAML.readerFor(JsonNode.class).readValues(yaml));
    return Io.get(all::readAll).stream().filter(JsonNode::isObject).toList();
  }

  /** Strict JSON. Anything else, such as a page of HTML, is the missing node. */
  public static JsonNode parse(String text) {
    try {
      return JSON.readTree(text);
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }

  /** A JSON merge patch (RFC 7386): objects merge, null removes, the rest replaces. */
  public static JsonNode merge(JsonNode base, JsonNode patch) {
    if (!patch.isObject()) {
      return patch;
    }
    ObjectNode merged = base.isObject() ? base.deepCopy() : object();
    for (var field : patch.properties()) {
      if (field.getValue().isNull()) {
        merged.remove(field.getKey());
      } else {
        merged.set(field.getKey(), merge(merged.path(field.getKey()), field.getValue()));
      }
    }
    return merged;
  }

  public static String toYaml(JsonNode node) {
    return Io.get(() -> YAML.writeValueAsString(node));
  }
}
