package dev.matrixops.inspect.list;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.PlainText;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;

/** The layouts of the list. Each is written row by row. */
public enum ListFormat {
  TABLE,
  CSV,
  JSON;

  private static final String COLUMNS = "%-44s  %-11s  %-5s  %-8s  %-20s  %s\n";
  private static final List<String> KEYS =
      List.of("userId", "state", "admin", "type", "lastSeen", "resource");

  public String head() {
    return switch (this) {
      case TABLE -> COLUMNS.formatted("USER ID", "STATE", "ADMIN", "TYPE", "LAST SEEN", "RESOURCE");
      case CSV -> String.join(",", KEYS) + "\n";
      case JSON -> "[";
    };
  }

  public String row(AccountRow row, boolean first) {
    List<String> cells =
        List.of(
            row.id().toString(),
            row.state().toString(),
            row.admin().map(Object::toString).orElse(""),
            row.type(),
            row.lastSeen().map(Instant::toString).orElse(""),
            row.resource());
    return switch (this) {
      case TABLE ->
          COLUMNS.formatted(
              cells.stream().map(cell -> cell.isEmpty() ? "-" : PlainText.escape(cell)).toArray());
      case CSV ->
          CSVFormat.DEFAULT
                  .builder()
                  .setQuoteMode(QuoteMode.ALL)
                  .get()
                  .format(cells.stream().map(ListFormat::asText).toArray())
              + "\n";
      case JSON -> (first ? "\n  " : ",\n  ") + PlainText.escape(json(row, cells).toString());
    };
  }

  public String foot() {
    return this == JSON ? "\n]\n" : "";
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** A spreadsheet takes a cell for a formula by its first sign, unless an apostrophe leads. */
  private static String asText(String cell) {
    String text = PlainText.escape(cell);
    return text.matches("\\s*[=+\\-@\uff1d\uff0b\uff0d\uff20].*") ? "'" + text : text;
  }

  private static ObjectNode json(AccountRow row, List<String> cells) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    for (int column = 0; column < KEYS.size(); column++) {
      json.put(KEYS.get(column), cells.get(column).isEmpty() ? null : cells.get(column));
    }
    return json.put("admin", row.admin().orElse(null));
  }
}
