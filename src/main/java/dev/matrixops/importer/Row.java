package dev.matrixops.importer;

import dev.matrixops.account.PlainText;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What a list says about one person.
 *
 * @param number the row of a CSV file, or the line on which an entry of JSON or YAML starts
 */
record Row(int number, Map<Column, String> cells) {
  /** Stands for a value that is no text, and is refused as such if its column is used. */
  static final String NO_TEXT = "\0";

  private static final Pattern INVISIBLE_EDGE = Pattern.compile("^[\\uFEFF\\u200B]|\\u200B$");

  String get(Column column) {
    return cells.getOrDefault(column, "");
  }

  /** Without padding, and with line ends that do not depend on who saved the file. */
  static String trim(String cell) {
    return PlainText.strip(INVISIBLE_EDGE.matcher(cell).replaceAll(""))
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }
}
