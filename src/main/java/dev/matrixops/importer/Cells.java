package dev.matrixops.importer;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the cells of one row as values, and notes what is wrong with them. */
final class Cells {
  /** A spreadsheet writes true and false in its user's language. */
  private static final Set<String> TRUE =
      Set.of("1", "1.0", "true", "yes", "y", "on", "wahr", "vrai", "verdadero", "vero", "waar");

  private static final Set<String> FALSE =
      Set.of("0", "0.0", "false", "no", "n", "off", "falsch", "faux", "falso", "onwaar");

  /** Words that answer the question of one column only. */
  private static final Map<Column, Map<String, Boolean>> WORDS =
      Map.of(
          Column.ENABLED,
          Map.of(
              "active", true,
              "enabled", true,
              "inactive", false,
              "disabled", false,
              "suspended", false,
              "archived", false),
          Column.GUEST,
          Map.of("guest", true, "member", false));

  private static final Pattern BETWEEN = Pattern.compile("[,;\\n]");

  private final Layout layout;
  private final Row row;
  private final List<Finding> findings = new ArrayList<>();

  Cells(Layout layout, Row row) {
    this.layout = layout;
    this.row = row;
  }

  /** Empty for a blank cell, and for one that Synapse could not store. */
  String text(Column column) {
    String text = row.get(column);
    if (text.codePoints().anyMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE)) {
      error(column, "must be plain text");
      return "";
    }
    if (text.indexOf('\uFFFD') >= 0) {
      warn(column, "has a character that was lost when the file was saved");
    }
    return text;
  }

  /** Text in which an accent is the same whether it was saved with its letter or after it. */
  String name(Column column) {
    return Normalizer.normalize(text(column), Normalizer.Form.NFC);
  }

  /** Without the apostrophe that keeps a spreadsheet from reading a + or an @ as a formula. */
  static String unguarded(String text) {
    return text.startsWith("'+") || text.startsWith("'@") ? text.substring(1) : text;
  }

  List<String> items(Column column) {
    return BETWEEN
        .splitAsStream(text(column))
        .map(Row::trim)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  /** Only a table separates them by commas, so elsewhere a name may have one. */
  SortedSet<String> groups() {
    return new TreeSet<>(
        layout.format().syntax() == Format.Syntax.CSV
            ? items(Column.GROUPS)
            : text(Column.GROUPS).lines().map(Row::trim).filter(name -> !name.isEmpty()).toList());
  }

  static boolean isFlag(String text) {
    String word = text.toLowerCase(Locale.ROOT);
    return TRUE.contains(word) || FALSE.contains(word);
  }

  Optional<Boolean> flag(Column column) {
    String word = text(column).toLowerCase(Locale.ROOT);
    if (isFlag(word)) {
      return Optional.of(TRUE.contains(word));
    }
    Boolean answer = WORDS.getOrDefault(column, Map.of()).get(word);
    if (answer == null && !word.isEmpty()) {
      error(
          column,
          "must be one of true, false, yes, no, 1, 0"
              + WORDS.getOrDefault(column, Map.of()).keySet().stream()
                  .sorted()
                  .map(more -> ", " + more)
                  .collect(Collectors.joining()));
    }
    return Optional.ofNullable(answer);
  }

  boolean is(Column column) {
    return flag(column).orElse(false);
  }

  void error(Column column, String message) {
    findings.add(new Finding(Finding.Kind.ERROR, row.number(), layout.header(column), message));
  }

  void warn(Column column, String message) {
    findings.add(new Finding(Finding.Kind.WARNING, row.number(), layout.header(column), message));
  }

  void leaveOut(String why) {
    findings.add(Finding.leftOut(row.number(), why));
  }

  List<Finding> findings() {
    return findings;
  }
}
