package dev.matrixops.manifest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads one JSON value after another, which as a whole is not YAML. */
final class JsonDocuments {
  private static final Pattern START = Pattern.compile("\\s*+\\{\\s*+\"");

  private final TextFile file;
  private final JsonParser parser;
  private final List<Problem> repeated = new ArrayList<>();

  private JsonDocuments(TextFile file, JsonParser parser) {
    this.file = file;
    this.parser = parser;
  }

  /** YAML can start with a brace too, but hardly with a quoted key after it. */
  static boolean looksLikeJson(TextFile file) {
    return START.matcher(file.text()).lookingAt();
  }

  static List<Node> read(TextFile file, Consumer<Problem> warnings) {
    try (JsonParser parser = new JsonFactory().createParser(file.text())) {
      JsonDocuments reader = new JsonDocuments(file, parser);
      List<Node> documents = new ArrayList<>();
      while (parser.nextToken() != null) {
        documents.add(reader.node(1));
      }
      reader.repeated.forEach(warnings);
      return documents;
    } catch (IOException e) {
      // The parser's message quotes the text, which may be part of a Secret.
      JsonLocation where = e instanceof JsonProcessingException json ? json.getLocation() : null;
      throw new Problem(
              file.line(where == null ? 0 : where.getLineNr()),
              "",
              "is not valid JSON" + (where == null ? "" : " near column " + where.getColumnNr()))
          .raise();
    }
  }

  private Node node(int depth) throws IOException {
    int line = line();
    Limits.checkNesting(depth, file.line(line));
    String text = parser.getText();
    return switch (parser.currentToken()) {
      case START_OBJECT -> mapping(line, depth);
      case START_ARRAY -> sequence(line, depth);
      case VALUE_STRING -> new Node.Scalar(line, text, text);
      default -> Scalars.resolve(line, text);
    };
  }

  private Node mapping(int start, int depth) throws IOException {
    Map<String, Node> fields = new LinkedHashMap<>();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      int line = line();
      parser.nextToken();
      if (fields.put(name, node(depth + 1).at(line)) != null) {
        repeated.add(YamlDocuments.repeated(file.line(line), name));
      }
    }
    return new Node.Mapping(start, fields);
  }

  private Node sequence(int start, int depth) throws IOException {
    List<Node> items = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      items.add(node(depth + 1));
    }
    return new Node.Sequence(start, items);
  }

  private int line() {
    return parser.currentTokenLocation().getLineNr();
  }
}
