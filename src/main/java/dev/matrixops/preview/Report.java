package dev.matrixops.preview;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What applying the manifests would do. */
public final class Report {
  private final String serverName;
  private final List<Entry> entries;
  private final List<String> caveats;

  Report(String serverName, List<Entry> entries, List<String> caveats) {
    this.serverName = serverName;
    this.entries = entries;
    this.caveats = caveats;
  }

  public boolean hasRefusals() {
    return count(Action.REFUSE) > 0;
  }

  public boolean hasChanges() {
    return entries.stream().anyMatch(Entry::differs);
  }

  public String asText(boolean colour) {
    return TextReport.of(this, colour);
  }

  public String asMarkdown() {
    return MarkdownReport.of(this);
  }

  public JsonNode asJson() {
    return JsonReport.of(this);
  }

  String serverName() {
    return serverName;
  }

  List<Entry> entries() {
    return entries;
  }

  /** The entries that there is something to say about. */
  List<Entry> notable() {
    return entries.stream()
        .filter(entry -> entry.action() != Action.NONE || !entry.notes().isEmpty())
        .toList();
  }

  /** What the plan cannot know, and what it assumes instead. */
  List<String> caveats() {
    return caveats;
  }

  /** A creation that leaves something undone counts as refused too. */
  long count(Action action) {
    return entries.stream()
        .filter(
            entry ->
                entry.action() == action
                    || entry.refusal().map(Action::of).equals(Optional.of(action)))
        .count();
  }

  long irreversible() {
    return entries.stream().filter(Entry::irreversible).count();
  }

  String summary() {
    String counts =
        Stream.of(Action.values())
            .filter(action -> count(action) > 0)
            .map(action -> action.counted(count(action)))
            .collect(Collectors.joining(", "));
    return "Plan for "
        + serverName
        + ": "
        + (entries.isEmpty() ? "no MatrixUser, UserRatelimit or MatrixRoom in the files" : counts)
        + (irreversible() == 0 ? "." : "; " + irreversible() + " cannot be undone.");
  }
}
