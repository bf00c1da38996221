package dev.matrixops.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Builds documents from the parser's events, because types, merge keys and repeated keys must mean
 * what they mean to kubectl.
 */
final class YamlDocuments {
  private static final Set<String> TYPED =
      Set.of(Tag.BOOL.getValue(), Tag.INT.getValue(), Tag.FLOAT.getValue(), Tag.NULL.getValue());

  /** What an alias stands for, and how many values that is. */
  private record Anchor(Node node, long size) {}

  private final TextFile file;
  private final Consumer<Problem> warnings;
  private final Parser parser;
  private final Map<String, Anchor> anchors = new HashMap<>();
  private long values;
  private long aliasedValues;
  private int line = 1;

  private YamlDocuments(TextFile file, Consumer<Problem> warnings) {
    this.file = file;
    this.warnings = warnings;
    this.parser = new ParserImpl(new TabSkippingScanner(file.text()));
  }

  static void read(TextFile file, Consumer<Node> documents, Consumer<Problem> warnings) {
    checkCharacters(file);
    new YamlDocuments(file, warnings).readAll(documents);
  }

  /** The parser would report these without a line, or too late. */
  private static void checkCharacters(TextFile file) {
    int number = 0;
    for (String line : (Iterable<String>) file.text().lines()::iterator) {
      Place place = file.line(++number);
      if (line.length() > Limits.YAML_LINE_CHARACTERS) {
        throw new Problem(
                place, "", "is longer than " + Limits.YAML_LINE_CHARACTERS + " characters")
            .raise();
      }
      if (!StreamReader.isPrintable(line)) {
        throw new Problem(
                place, "", "holds a control character; remove it, or escape it in double quotes")
            .raise();
      }
    }
  }

  private void readAll(Consumer<Node> documents) {
    try {
      while (!parser.checkEvent(Event.ID.StreamEnd)) {
        if (parser.getEvent().is(Event.ID.DocumentStart)) {
          anchors.clear();
          documents.accept(node(1));
        }
      }
    } catch (MarkedYAMLException e) {
      // Its full message quotes the line, which may be part of a Secret.
      line = e.getProblemMark().getLine() + 1;
      String context =
          e.getContextMark() == null || e.getContext() == null
              ? ""
              : " (" + e.getContext() + " from line " + (e.getContextMark().getLine() + 1) + ")";
      throw invalid("is not valid YAML: " + e.getProblem() + context);
    } catch (YAMLException | IllegalArgumentException e) {
      throw invalid("is not valid YAML from here on");
    }
  }

  private Node node(int depth) {
    NodeEvent event = (NodeEvent) parser.getEvent();
    line = event.getStartMark().getLine() + 1;
    Limits.checkNesting(depth, file.line(line));
    if (event instanceof AliasEvent) {
      return alias(event.getAnchor());
    }
    long before = values++;
    Node node;
    if (event instanceof ScalarEvent scalar) {
      node = scalar(scalar);
    } else {
      node = event.is(Event.ID.SequenceStart) ? sequence(line, depth) : mapping(line, depth);
    }
    if (event.getAnchor() != null) {
      anchors.put(event.getAnchor(), new Anchor(node, values - before));
    }
    return node;
  }

  private Node alias(String name) {
    Anchor anchor = anchors.get(name);
    if (anchor == null) {
      throw invalid("*" + name + " names no anchor that ends earlier in this document");
    }
    values += anchor.size();
    aliasedValues += anchor.size();
    if (aliasedValues > Limits.ALIASED_VALUES) {
      throw invalid("its aliases stand for more than " + Limits.ALIASED_VALUES + " values");
    }
    return anchor.node().at(line);
  }

  private Node scalar(ScalarEvent event) {
    String tag = event.getTag();
    String text = event.getValue();
    if (tag == null ? event.isPlain() : TYPED.contains(tag)) {
      return Scalars.resolve(line, text);
    }
    boolean binary = Tag.BINARY.getValue().equals(tag);
    return new Node.Scalar(
        line, binary ? new String(Base64.getMimeDecoder().decode(text), UTF_8) : text, text);
  }

  private Node sequence(int start, int depth) {
    List<Node> items = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.SequenceEnd)) {
      items.add(node(depth + 1));
    }
    parser.getEvent();
    return new Node.Sequence(start, items);
  }

  private Node mapping(int start, int depth) {
    Map<String, Node> fields = new LinkedHashMap<>();
    Map<String, Node> written = new HashMap<>();
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      if (!(node(depth + 1) instanceof Node.Scalar key)) {
        throw invalid("has a key that is not text; if this is a template, render it first");
      }
      Node value = node(depth + 1).at(key.line());
      boolean merge = key.text().equals("<<");
      Map<String, Node> added = merge ? merged(value) : Map.of(key.text(), value);
      // Against the YAML specification, kubectl lets a merge replace the keys above it.
      added.keySet().stream()
          .filter(written::containsKey)
          .forEach(name -> warnings.accept(repeated(file.line(key.line()), name)));
      fields.putAll(added);
      if (!merge) {
        written.putAll(added);
      }
    }
    parser.getEvent();
    return new Node.Mapping(start, fields);
  }

  static Problem repeated(Place place, String name) {
    return new Problem(place, name, "is given twice; as with kubectl, the later value counts");
  }

  private Map<String, Node> merged(Node value) {
    Map<String, Node> fields = new LinkedHashMap<>();
    for (Node source : value instanceof Node.Sequence list ? list.items() : List.of(value)) {
      if (!(source instanceof Node.Mapping mapping)) {
        throw invalid("<< takes a mapping, or a list of mappings");
      }
      mapping.fields().forEach(fields::putIfAbsent);
    }
    return fields;
  }

  private InvalidManifestsException invalid(String message) {
    return new Problem(file.line(line), "", message).raise();
  }
}
