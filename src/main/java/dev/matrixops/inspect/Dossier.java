package dev.matrixops.inspect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.PlainText;
import dev.matrixops.account.UserId;
import dev.matrixops.synapse.SynapseFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** All that was found about one account. The text is a layout of the JSON, so the two agree. */
public final class Dossier {
  /** One long value must not widen every row. */
  private static final int WIDEST_COLUMN = 64;

  private final UserId id;
  private final Map<Section, JsonNode> found;
  private final Map<Section, SynapseFailure> failed;

  Dossier(UserId id, Map<Section, JsonNode> found, Map<Section, SynapseFailure> failed) {
    this.id = id;
    this.found = found;
    this.failed = failed;
  }

  /** Whether a section is missing for another reason than that the server does not have it. */
  public boolean hasErrors() {
    return !failed.values().stream().allMatch(SynapseFailure.Unsupported.class::isInstance);
  }

  public JsonNode asJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("userId", id.toString());
    found.forEach((section, content) -> json.set(section.key(), content));
    ObjectNode unavailable = json.putObject("unavailable");
    failed.forEach((section, failure) -> unavailable.put(section.key(), failure.message()));
    return json;
  }

  public String asText(boolean colour) {
    StringBuilder text = new StringBuilder(PlainText.escape(id.toString())).append('\n');
    for (Section section : Section.values()) {
      JsonNode content = found.get(section);
      SynapseFailure failure = failed.get(section);
      if (content != null) {
        String count = content.isArray() && !content.isEmpty() ? " (" + content.size() + ")" : "";
        text.append(heading(section.title() + count, colour)).append(table(rows(content)));
      } else if (failure != null) {
        text.append(heading(section.title(), colour))
            .append("  not available: " + failure.message() + "\n");
      }
    }
    return text.toString();
  }

  /** The same layout for a room, whose JSON has one member for each section. */
  public static String layOut(JsonNode sections, boolean colour) {
    StringBuilder text = new StringBuilder();
    sections.forEachEntry(
        (key, content) ->
            text.append(
                    heading(
                        key.substring(0, 1).toUpperCase(Locale.ROOT)
                            + key.substring(1)
                            + (content.isArray() ? " (" + content.size() + ")" : ""),
                        colour))
                .append(table(rows(content))));
    return text.substring(1);
  }

  private static String heading(String title, boolean colour) {
    return "\n" + (colour ? "\u001b[1m" + title + "\u001b[0m" : title) + "\n";
  }

  private static List<List<String>> rows(JsonNode content) {
    if (content.isEmpty()) {
      return List.of(List.of("none"));
    }
    if (content.isObject()) {
      return content
          .propertyStream()
          .map(field -> List.of(field.getKey(), cell(field.getValue())))
          .toList();
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(content.get(0).propertyStream().map(field -> header(field.getKey())).toList());
    content.forEach(row -> rows.add(row.valueStream().map(Dossier::cell).toList()));
    return rows;
  }

  private static String header(String key) {
    return key.replaceAll("[A-Z]", " $0").toUpperCase(Locale.ROOT);
  }

  private static String cell(JsonNode value) {
    String text = value.isContainerNode() ? value.toString() : value.asText("");
    return text.isEmpty() ? "-" : PlainText.escape(text);
  }

  private static String table(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] =
            Math.max(widths[column], Math.min(WIDEST_COLUMN, row.get(column).length()));
      }
    }
    StringBuilder table = new StringBuilder();
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        String cell = row.get(column);
        int padding = column == widths.length - 1 ? 0 : Math.max(0, widths[column] - cell.length());
        table.append("  ").append(cell).append(" ".repeat(padding));
      }
      table.append('\n');
    }
    return table.toString();
  }
}
