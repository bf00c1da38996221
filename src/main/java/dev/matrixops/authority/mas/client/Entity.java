package dev.matrixops.authority.mas.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.regex.Pattern;

/** One thing in MAS, as its admin API shows it. */
record Entity(String id, JsonNode attributes) {
  private static final Pattern ULID = Pattern.compile("[0-9A-Z]{26}");

  static Entity of(JsonNode data) {
    String id = data.path("id").asText();
    if (!isId(id) || !data.path("attributes").isObject()) {
      throw MasFailures.unexpectedReply();
    }
    return new Entity(id, data.path("attributes"));
  }

  static boolean isId(String text) {
    return ULID.matcher(text).matches();
  }

  /** Empty for null or none. */
  String text(String name) {
    return attributes.path(name).asText("");
  }

  boolean has(String name) {
    return attributes.hasNonNull(name);
  }

  Optional<Instant> time(String name) {
    try {
      return has(name) ? Optional.of(Instant.parse(text(name))) : Optional.empty();
    } catch (DateTimeParseException e) {
      throw MasFailures.unexpectedReply();
    }
  }

  @Override
  public String toString() {
    return id;
  }
}
