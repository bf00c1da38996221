package dev.matrixops.importer;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Lays the entries of a JSON or YAML list out as a table, with a column for each key. */
final class Entries {
  private record Entry(int line, List<String> cells) {}

  private final Map<String, Integer> keys = new LinkedHashMap<>();
  private final List<Entry> entries = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private final Memory memory;

  Entries(Memory memory) {
    this.memory = memory;
  }

  void add(int line, Map<String, String> values) {
    List<String> cells = new ArrayList<>();
    values.forEach(
        (key, value) -> {
          int position = keys.computeIfAbsent(key, any -> keys.size());
          Limits.checkColumns(keys.size());
          while (cells.size() <= position) {
            cells.add("");
          }
          cells.set(position, value);
          memory.reserve(Memory.PER_CELL / 2 + value.length());
        });
    entries.add(new Entry(line, cells));
    count();
  }

  void refuse(int line, String message) {
    findings.add(Finding.error(line, message));
    count();
  }

  private void count() {
    memory.reserve(Memory.PER_ROW);
    Limits.checkPeople(entries.size() + findings.size());
  }

  Headers headers() {
    return new Headers(List.copyOf(keys.keySet()));
  }

  boolean isEmpty() {
    return entries.isEmpty();
  }

  Sheet as(Format format, Request request, List<String> notes) {
    if (isEmpty()) {
      throw new UnreadableListException("lists nobody: it has no entry with keys and values");
    }
    Layout layout = Layout.of(format, headers(), request);
    return new Sheet(
        layout,
        entries.stream()
            .map(entry -> memory.keep(layout.row(entry.line(), entry.cells())))
            .collect(Collectors.toCollection(ArrayList::new)),
        findings,
        notes);
  }
}
