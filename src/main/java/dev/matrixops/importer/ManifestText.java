package dev.matrixops.importer;

import dev.matrixops.manifest.ManifestYaml;
import dev.matrixops.manifest.TextFile;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions.FlowStyle;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.CollectionNode;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Sets fields of a manifest in its file. All other lines stay as they are, comments too. */
final class ManifestText {
  private final String file;
  private final List<String> lines;

  ManifestText(TextFile source) {
    this.file = source.name();
    this.lines = new ArrayList<>(source.text().lines().toList());
  }

  String text() {
    return String.join("\n", lines) + "\n";
  }

  /**
   * Sets the field at this path in the MatrixUser that has this account. An empty value removes it.
   */
  void set(String userId, List<String> path, Optional<Object> value) {
    MappingNode parent = document(userId);
    if (parent.getFlowStyle() == FlowStyle.FLOW) {
      throw unfit("is JSON, or has its manifest in braces");
    }
    for (int depth = 0; ; depth++) {
      Optional<NodeTuple> field = field(parent, path.get(depth));
      Node inner = field.map(NodeTuple::getValueNode).orElse(null);
      if (depth < path.size() - 1
          && inner instanceof MappingNode block
          && block.getFlowStyle() != FlowStyle.FLOW) {
        parent = block;
      } else {
        List<String> rest = path.subList(depth + 1, path.size());
        replace(
            parent,
            field,
            path.get(depth),
            with(inner == null || rest.isEmpty() ? null : new Values().of(inner), rest, value));
        return;
      }
    }
  }

  private void replace(
      MappingNode parent, Optional<NodeTuple> field, String key, Optional<Object> value) {
    List<NodeTuple> siblings = parent.getValue();
    int end = endOf(field.orElse(siblings.get(siblings.size() - 1)));
    int start = field.map(found -> found.getKeyNode().getStartMark().getLine()).orElse(end);
    String indent = " ".repeat(siblings.get(0).getKeyNode().getStartMark().getColumn());
    lines.subList(start, end).clear();
    value.ifPresent(
        content ->
            lines.addAll(
                start, ManifestYaml.fields(Map.of(key, content), indent).lines().toList()));
  }

  /** A mapping in braces is written again as a whole. */
  private static Optional<Object> with(
      @Nullable Object old, List<String> path, Optional<Object> value) {
    if (path.isEmpty()) {
      return value;
    }
    Map<Object, Object> fields = new LinkedHashMap<>(old instanceof Map<?, ?> map ? map : Map.of());
    fields.values().removeIf(Objects::isNull);
    with(fields.get(path.get(0)), path.subList(1, path.size()), value)
        .ifPresentOrElse(inner -> fields.put(path.get(0), inner), () -> fields.remove(path.get(0)));
    return fields.isEmpty() ? Optional.empty() : Optional.of(fields);
  }

  private MappingNode document(String userId) {
    List<MappingNode> found = new ArrayList<>();
    try {
      for (Node document : new Yaml(new LoaderOptions()).composeAll(new StringReader(text()))) {
        if (document instanceof MappingNode top
            && textAt(top, "kind").equals("MatrixUser")
            && field(top, "spec")
                .filter(spec -> textAt(spec.getValueNode(), "userId").equals(userId))
                .isPresent()) {
          found.add(top);
        }
      }
    } catch (YAMLException e) {
      throw unfit("is not plain YAML");
    }
    if (found.size() != 1) {
      throw unfit("does not have the MatrixUser as one document of its own");
    }
    if (hasAnchor(found.get(0))) {
      throw unfit("has YAML anchors, through which a change would reach other places");
    }
    return found.get(0);
  }

  private UnreadableListException unfit(String why) {
    return new UnreadableListException(
        "cannot update "
            + file
            + ", which "
            + why
            + "; write it as import does, or move it to another folder");
  }

  private static boolean hasAnchor(Node node) {
    return node.getAnchor() != null || children(node).stream().anyMatch(ManifestText::hasAnchor);
  }

  /**
   * The line after the last of a field. A block itself ends only after the comments that follow it.
   */
  private static int endOf(NodeTuple field) {
    Node last = field.getValueNode();
    while (last instanceof CollectionNode<?> block && block.getFlowStyle() != FlowStyle.FLOW) {
      List<Node> children = children(block);
      last = children.get(children.size() - 1);
    }
    return last.getEndMark().getLine() + (last.getEndMark().getColumn() == 0 ? 0 : 1);
  }

  private static List<Node> children(Node node) {
    if (node instanceof MappingNode mapping) {
      return mapping.getValue().stream().map(NodeTuple::getValueNode).toList();
    }
    return node instanceof SequenceNode sequence ? sequence.getValue() : List.of();
  }

  /** As with kubectl, the later of two counts. */
  private static Optional<NodeTuple> field(MappingNode mapping, String key) {
    return mapping.getValue().stream()
        .filter(
            field -> field.getKeyNode() instanceof ScalarNode name && name.getValue().equals(key))
        .reduce((earlier, later) -> later);
  }

  private static String textAt(Node node, String key) {
    return node instanceof MappingNode mapping
            && field(mapping, key).map(NodeTuple::getValueNode).orElse(null)
                instanceof ScalarNode text
        ? text.getValue()
        : "";
  }

  /** Makes maps, lists and scalars. A time stays text, as it does for Kubernetes. */
  private static final class Values extends SafeConstructor {
    Values() {
      super(new LoaderOptions());
      yamlConstructors.put(Tag.TIMESTAMP, new ConstructYamlStr());
    }

    @Nullable Object of(Node node) {
      return constructDocument(node);
    }
  }
}
