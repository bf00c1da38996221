package dev.matrixops.manifest;

import dev.matrixops.account.PlainText;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Writes maps, lists and scalars as YAML that every parser reads alike. The libraries' emitters
 * leave unquoted some text that kubectl takes for a boolean or a number, such as y and 1e3.
 */
public final class ManifestYaml {
  private static final Pattern HARMLESS =
      Pattern.compile("[A-Za-z]([A-Za-z0-9 ._/@+-]*[A-Za-z0-9])?");
  private static final Pattern INVISIBLE = Pattern.compile("[\\uFEFF\\uFFFE\\uFFFF]");

  private ManifestYaml() {}

  /** One document, which starts with its separator and these comments. */
  public static String document(Map<String, Object> resource, List<String> comments) {
    StringBuilder yaml = new StringBuilder("---\n");
    comments.forEach(comment -> yaml.append("# ").append(escape(comment)).append('\n'));
    mapping(resource, "", "", yaml);
    return yaml.toString();
  }

  /** The lines of these fields alone, each after this indentation. */
  public static String fields(Map<String, ?> fields, String indent) {
    StringBuilder yaml = new StringBuilder();
    mapping(fields, indent, indent, yaml);
    return yaml.toString();
  }

  private static void mapping(Map<?, ?> fields, String first, String indent, StringBuilder yaml) {
    String start = first;
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      yaml.append(start).append(scalar(field.getKey())).append(':');
      start = indent;
      if (Map.of().equals(field.getValue())) {
        yaml.append(" {}\n");
      } else if (field.getValue() instanceof Map<?, ?> inner) {
        mapping(inner, indent + "  ", indent + "  ", yaml.append('\n'));
      } else if (field.getValue() instanceof List<?> items) {
        yaml.append(items.isEmpty() ? " []\n" : "\n");
        for (Object item : items) {
          if (item instanceof Map<?, ?> entry) {
            mapping(entry, indent + "  - ", indent + "    ", yaml);
          } else {
            yaml.append(indent).append("  - ").append(scalar(item)).append('\n');
          }
        }
      } else {
        yaml.append(' ').append(scalar(field.getValue())).append('\n');
      }
    }
  }

  private static String scalar(Object value) {
    if (!(value instanceof String text)) {
      return value.toString();
    }
    boolean plain =
        HARMLESS.matcher(text).matches()
            && Scalars.resolve(0, text) instanceof Node.Scalar read
            && read.value() instanceof String;
    return plain ? text : '"' + escape(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }

  private static String escape(String text) {
    return INVISIBLE
        .matcher(PlainText.escape(text))
        .replaceAll(found -> String.format("\\\\u%04x", (int) found.group().charAt(0)));
  }
}
