package dev.matrixops.importer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Words what was found: each error on a line, and one line for all rows with the same warning. */
final class Findings {
  private static final int ROWS_SHOWN = 10;

  private record Topic(String header, String message) {}

  private final List<Finding> all = new ArrayList<>();
  private final boolean tabular;

  Findings(Format format) {
    this.tabular = format.syntax() == Format.Syntax.CSV;
  }

  void add(Finding finding) {
    all.add(finding);
  }

  String place(int row) {
    return places(List.of(row));
  }

  List<String> errors() {
    return inOrder(Finding.Kind.ERROR)
        .map(error -> line(List.of(error.row()), new Topic(error.header(), error.message())))
        .toList();
  }

  List<String> warnings() {
    Map<Topic, List<Integer>> rows = new LinkedHashMap<>();
    inOrder(Finding.Kind.WARNING)
        .forEach(
            warning ->
                rows.computeIfAbsent(
                        new Topic(warning.header(), warning.message()), any -> new ArrayList<>())
                    .add(warning.row()));
    return rows.entrySet().stream().map(topic -> line(topic.getValue(), topic.getKey())).toList();
  }

  private Stream<Finding> inOrder(Finding.Kind kind) {
    return all.stream()
        .filter(finding -> finding.kind() == kind)
        .distinct()
        .sorted(Comparator.comparingInt(Finding::row));
  }

  private String line(List<Integer> rows, Topic topic) {
    String column =
        topic.header().isEmpty()
            ? ""
            : (tabular ? ", column \"" : ", key \"") + topic.header() + '"';
    return places(rows) + column + ": " + topic.message();
  }

  private String places(List<Integer> rows) {
    return (tabular ? "row" : "line")
        + (rows.size() == 1 ? " " : "s ")
        + rows.stream().limit(ROWS_SHOWN).map(String::valueOf).collect(Collectors.joining(", "))
        + (rows.size() > ROWS_SHOWN ? " and " + (rows.size() - ROWS_SHOWN) + " more" : "");
  }
}
