package dev.matrixops.preview;

import dev.matrixops.account.Field;
import dev.matrixops.account.PlainText;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A report for a terminal or a CI log. */
final class TextReport {
  private static final String INDENT = "    ";
  private static final Set<Field> FREE_TEXT =
      Set.of(Field.DISPLAY_NAME, Field.AVATAR_URL, Field.USER_TYPE, Field.NAME, Field.TOPIC);

  private TextReport() {}

  static String of(Report report, boolean colour) {
    StringBuilder text = new StringBuilder();
    for (Entry entry : report.notable()) {
      String heading = entry.action().sign() + " " + heading(entry);
      text.append(colour ? paint(heading, entry) : heading).append('\n');
      details(entry).forEach(line -> text.append(INDENT).append(line).append('\n'));
      text.append('\n');
    }
    report
        .caveats()
        .forEach(note -> text.append("Note: ").append(PlainText.escape(note)).append('\n'));
    return text.append(report.summary()).append('\n').toString();
  }

  static String heading(Entry entry) {
    Heading subject = entry.subject();
    String place = subject.place().map(Object::toString).orElse("not in the files");
    String action = entry.action() == Action.NONE ? "unchanged" : entry.action().toString();
    return PlainText.escape(
        action + " " + subject.target() + " (" + subject.title() + ", " + place + ")");
  }

  static List<String> details(Entry entry) {
    List<String> lines = new ArrayList<>();
    for (Change change : entry.changes()) {
      lines.add(
          change.field()
              + ": "
              + change.from().map(old -> show(change.field(), old) + " -> ").orElse("")
              + show(change.field(), change.to())
              + (change.irreversible() ? "  (cannot be undone)" : ""));
    }
    for (Change difference : entry.differences()) {
      lines.add(
          difference.field()
              + " stays "
              + show(difference.field(), difference.from().orElse(""))
              + "; the spec says "
              + show(difference.field(), difference.to()));
    }
    entry.refusal().ifPresent(why -> lines.add(why.reason().text() + ": " + why.message()));
    lines.addAll(entry.notes());
    return lines.stream().map(PlainText::escape).toList();
  }

  private static String show(Field field, String value) {
    return FREE_TEXT.contains(field)
        ? '"' + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"'
        : value;
  }

  private static String paint(String heading, Entry entry) {
    int colour =
        switch (entry.action()) {
          case CREATE -> 32;
          case CHANGE, ADOPT, DRIFT -> 33;
          case DELETE, REFUSE -> 31;
          case SKIP, NONE -> 2;
        };
    return "\u001b[" + (entry.irreversible() ? "1;31" : colour) + "m" + heading + "\u001b[0m";
  }
}
