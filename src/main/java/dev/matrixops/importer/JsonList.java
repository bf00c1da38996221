package dev.matrixops.importer;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the users of a Keycloak realm or a matrix-corporal policy, one at a time. */
final class JsonList {
  static final String EXPORT_A_REALM = "export the realm with kc.sh export --users realm_file";

  private static final StreamReadConstraints LIMITS =
      StreamReadConstraints.builder().maxStringLength(Limits.CHARACTERS).build();

  private final JsonMapper json =
      JsonMapper.builder(JsonFactory.builder().streamReadConstraints(LIMITS).build())
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();
  private final Entries entries;
  private boolean hasRealm;
  private boolean hasManagedRooms;

  private JsonList(Memory memory) {
    this.entries = new Entries(memory);
  }

  static Sheet read(ListText text, Request request) throws IOException {
    JsonList list = new JsonList(text.memory());
    try (JsonParser parser = list.json.createParser(text.reader())) {
      // Keycloak writes a large realm's users into several files, which cat can join.
      while (parser.nextToken() != null) {
        list.document(parser);
      }
    } catch (StreamConstraintsException e) {
      throw new UnreadableListException(
          "has a value of more than " + Limits.CHARACTERS + " characters, or is nested too deeply");
    } catch (JsonProcessingException e) {
      // The parser's message quotes the text, which may be a password.
      JsonLocation where = e.getLocation();
      throw new UnreadableListException(
          "is not valid JSON, or repeats a key"
              + (where == null
                  ? ""
                  : ", at line " + where.getLineNr() + ", column " + where.getColumnNr()));
    }
    if (list.hasRealm && list.entries.isEmpty()) {
      throw new UnreadableListException("is a Keycloak realm without its users; " + EXPORT_A_REALM);
    }
    return list.entries.as(
        request.format().orElseGet(list::format),
        request,
        list.hasManagedRooms
            ? List.of(
                "managedRoomIds is left out, so nobody is removed from a room; name those rooms in"
                    + " the MatrixHomeserver's managedRooms")
            : List.of());
  }

  private Format format() {
    Headers keys = entries.headers();
    if (hasRealm || Layout.fits(Format.KEYCLOAK, keys)) {
      return Format.KEYCLOAK;
    }
    if (Layout.fits(Format.CORPORAL, keys)) {
      return Format.CORPORAL;
    }
    throw new UnreadableListException(
        "is JSON, but no Keycloak realm and no matrix-corporal policy with users; if it is one, add"
            + " --format");
  }

  private void document(JsonParser parser) throws IOException {
    if (parser.isExpectedStartArrayToken()) {
      users(parser);
      return;
    }
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      parser.nextToken();
      hasRealm |= key.equals("realm");
      hasManagedRooms |= key.equals("managedRoomIds");
      if (key.equals("users") && parser.isExpectedStartArrayToken()) {
        users(parser);
      } else {
        parser.skipChildren();
      }
    }
  }

  private void users(JsonParser parser) throws IOException {
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      int line = parser.currentTokenLocation().getLineNr();
      JsonNode user = json.readTree(parser);
      if (user.has("realm")) {
        throw new UnreadableListException("is a list of realms; export only one, with --realm");
      }
      if (user.isObject()) {
        Map<String, String> values = new LinkedHashMap<>();
        user.properties()
            .forEach(field -> values.put(field.getKey(), cell(field.getKey(), field.getValue())));
        entries.add(line, values);
      } else {
        entries.refuse(line, "is no user with keys and values");
      }
    }
  }

  private static String cell(String key, JsonNode value) {
    if (value.isArray() && key.startsWith("joinedRoom")) {
      return value.valueStream().map(JsonList::room).collect(Collectors.joining(" "));
    }
    if (value.isArray()
        && key.equals("groups")
        && value.valueStream().allMatch(JsonNode::isTextual)) {
      return value
          .valueStream()
          .flatMap(path -> withParents(path.asText()))
          .collect(Collectors.joining("\n"));
    }
    return value.isContainerNode() ? Row.NO_TEXT : value.asText("");
  }

  /** As a cell of the column for rooms spells it. */
  private static String room(JsonNode entry) {
    JsonNode id = entry.isObject() ? entry.path("roomId") : entry;
    return (id.asText("").isBlank() ? Row.NO_TEXT : id.asText().strip())
        + (entry.hasNonNull("powerLevel") ? "=" + entry.get("powerLevel").asText().strip() : "");
  }

  /** Keycloak names only the innermost group, by its path. */
  private static Stream<String> withParents(String path) {
    String name = path.replaceFirst("^/", "");
    return IntStream.rangeClosed(1, name.length())
        .filter(end -> end == name.length() || name.charAt(end) == '/')
        .mapToObj(end -> name.substring(0, end));
  }
}
