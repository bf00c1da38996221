package dev.matrixops.preview;

import dev.matrixops.account.PlainText;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A report for a pull-request comment. Whatever comes from a manifest or from Synapse is in a code
 * block, on a line that we begin, so it can neither close the block nor mention anybody.
 */
final class MarkdownReport {
  /** GitHub refuses a comment of more than 65,536 characters. */
  private static final int LONGEST_BLOCK = 60_000;

  private MarkdownReport() {}

  static String of(Report report) {
    // If the list is cut, what matters most must be in it.
    List<Entry> entries =
        report.notable().stream()
            .sorted(
                Comparator.comparing((Entry entry) -> !entry.irreversible())
                    .thenComparing(entry -> entry.refusal().isEmpty())
                    .thenComparing(entry -> !entry.differs()))
            .toList();
    StringBuilder block = new StringBuilder();
    int shown = 0;
    for (Entry entry : entries) {
      String lines = lines(entry);
      if (block.length() + lines.length() > LONGEST_BLOCK) {
        break;
      }
      block.append(shown++ == 0 ? "" : "\n").append(lines);
    }
    StringBuilder text = new StringBuilder("**" + report.summary() + "**\n");
    if (shown > 0) {
      text.append("\n```diff\n").append(block).append("```\n");
    }
    if (shown < entries.size()) {
      text.append("\n" + (entries.size() - shown) + " more do not fit here. See `-o text`.\n");
    }
    report.caveats().forEach(note -> text.append("\n> " + PlainText.escape(note) + "\n"));
    return text.toString();
  }

  private static String lines(Entry entry) {
    // The signs that the diff syntax colours.
    String sign =
        switch (entry.action()) {
          case CREATE -> "+";
          case CHANGE, ADOPT, DRIFT -> entry.irreversible() ? "-" : "!";
          case DELETE, REFUSE -> "-";
          case SKIP, NONE -> "#";
        };
    return TextReport.details(entry).stream()
        .map(line -> sign + "   " + line + "\n")
        .collect(Collectors.joining("", sign + " " + TextReport.heading(entry) + "\n", ""));
  }
}
