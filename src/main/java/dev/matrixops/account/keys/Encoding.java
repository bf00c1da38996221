package dev.matrixops.account.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The bytes that Matrix signs, and the text in which it writes bytes. */
final class Encoding {
  static final JsonMapper JSON =
      JsonMapper.builder().disable(JsonWriteFeature.WRITE_HEX_UPPER_CASE).build();

  private static final Comparator<String> BY_CODE_POINT =
      Comparator.comparing(name -> name.codePoints().toArray(), Arrays::compare);

  private Encoding() {}

  static String base64(byte[] bytes) {
    return Base64.getEncoder().withoutPadding().encodeToString(bytes);
  }

  /** Takes it with or without padding. Other text gives no bytes, which fit no key and no MAC. */
  static byte[] bytes(String base64) {
    try {
      return Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException e) {
      return new byte[0];
    }
  }

  /** A copy of the part of an object that a signature covers. */
  static ObjectNode signable(JsonNode object) {
    ObjectNode copy = JSON.createObjectNode();
    object.properties().forEach(field -> copy.set(field.getKey(), field.getValue()));
    return copy.remove(List.of("signatures", "unsigned"));
  }

  static byte[] canonical(JsonNode json) {
    try {
      // By way of a String, because Jackson's writer of bytes would escape an emoji.
      return JSON.writeValueAsString(sorted(json)).getBytes(UTF_8);
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("A tree could not be written as JSON");
    }
  }

  private static JsonNode sorted(JsonNode json) {
    if (json.isArray()) {
      return JSON.createArrayNode().addAll(json.valueStream().map(Encoding::sorted).toList());
    }
    if (!json.isObject()) {
      return json;
    }
    ObjectNode copy = JSON.createObjectNode();
    json.propertyStream()
        .sorted(Map.Entry.comparingByKey(BY_CODE_POINT))
        .forEach(field -> copy.set(field.getKey(), sorted(field.getValue())));
    return copy;
  }
}
