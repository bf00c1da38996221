package dev.matrixops.importer;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads the users from the variables of matrix-docker-ansible-deploy. Each value stays text. */
final class AnsibleList {
  private static final String VARIABLE = "matrix_user_creator_users_additional";
  private static final Pattern START = Pattern.compile("\\s*+[\"']?" + VARIABLE + "[\"']?\\s*+:");

  private AnsibleList() {}

  static boolean isOne(String head) {
    return head.lines().anyMatch(line -> START.matcher(line).lookingAt());
  }

  static Sheet read(ListText text, Request request) throws IOException {
    List<Node> lists =
        documents(text).stream()
            .flatMap(document -> fields(document).stream())
            .filter(field -> text(field.getKeyNode()).equals(VARIABLE))
            .map(NodeTuple::getValueNode)
            .toList();
    if (lists.size() != 1 || !(lists.get(0) instanceof SequenceNode users)) {
      throw new UnreadableListException("must set " + VARIABLE + " once, at the top, to a list");
    }
    Entries entries = new Entries(text.memory());
    for (Node user : users.getValue()) {
      int line = user.getStartMark().getLine() + 1;
      Map<String, String> values = new LinkedHashMap<>();
      // A key without a value may be the rest of a password with a comma, so it is not kept.
      List<NodeTuple> stated =
          fields(user).stream().filter(field -> !text(field.getValueNode()).isEmpty()).toList();
      stated.forEach(field -> values.put(text(field.getKeyNode()), text(field.getValueNode())));
      if (values.isEmpty()) {
        entries.refuse(line, "is no user with keys and values");
      } else if (values.size() < stated.size()) {
        entries.refuse(line, "repeats a key; start each user with a dash");
      } else {
        entries.add(line, values);
      }
    }
    return entries.as(Format.ANSIBLE, request, List.of());
  }

  private static List<Node> documents(ListText text) throws IOException {
    Limits.checkSize(text.size(), Limits.YAML_MEBIBYTES);
    text.memory().reserve(Memory.PER_BYTE_OF_YAML * text.size());
    String yaml = text.head(Integer.MAX_VALUE);
    if (yaml.lines().anyMatch(line -> line.length() > Limits.CHARACTERS)) {
      throw new UnreadableListException(
          "has a line of more than " + Limits.CHARACTERS + " characters");
    }
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    options.setMaxAliasesForCollections(Limits.PEOPLE);
    options.setMergeOnCompose(true);
    List<Node> documents = new ArrayList<>();
    try {
      new Yaml(options).composeAll(new StringReader(yaml)).forEach(documents::add);
    } catch (YAMLException e) {
      // The parser's message quotes the text, which may be a password.
      throw new UnreadableListException(
          "is not valid YAML"
              + (e instanceof MarkedYAMLException marked && marked.getProblemMark() != null
                  ? " at line " + (marked.getProblemMark().getLine() + 1)
                  : ""));
    }
    return documents;
  }

  private static List<NodeTuple> fields(Node node) {
    return node instanceof MappingNode mapping ? mapping.getValue() : List.of();
  }

  private static String text(Node node) {
    if (node.getTag().equals(Tag.NULL)) {
      return "";
    }
    return node instanceof ScalarNode scalar && !node.getTag().getValue().equals("!vault")
        ? scalar.getValue()
        : Row.NO_TEXT;
  }
}
