package dev.matrixops.preview;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.Name;

/** A report for programs. Its field names are part of the command's contract. */
final class JsonReport {
  private JsonReport() {}

  static ObjectNode of(Report report) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("serverName", report.serverName());
    ArrayNode resources = json.putArray("resources");
    report.entries().forEach(entry -> fill(resources.addObject(), entry));
    report.caveats().forEach(json.putArray("notes")::add);
    ObjectNode summary = json.putObject("summary");
    for (Action action : Action.values()) {
      summary.put(action.toString(), report.count(action));
    }
    summary.put("irreversible", report.irreversible());
    return json;
  }

  private static void fill(ObjectNode json, Entry entry) {
    Heading subject = entry.subject();
    Name name = Name.of(subject.resource());
    json.put("kind", subject.resource().getKind())
        .put("namespace", name.namespace())
        .put("name", name.name());
    if (!(subject.resource() instanceof MatrixDirectory)) {
      json.put(subject.resource() instanceof MatrixRoom ? "room" : "userId", subject.target());
    }
    json.put("action", entry.action().toString());
    subject.place().ifPresent(place -> json.put("file", place.file()).put("line", place.line()));
    ArrayNode changes = json.putArray("changes");
    entry
        .changes()
        .forEach(change -> add(changes, change).put("irreversible", change.irreversible()));
    ArrayNode differences = json.putArray("differences");
    entry.differences().forEach(difference -> add(differences, difference));
    entry
        .refusal()
        .ifPresent(why -> json.put("reason", why.reason().text()).put("message", why.message()));
    entry.notes().forEach(json.putArray("notes")::add);
  }

  private static ObjectNode add(ArrayNode list, Change change) {
    return list.addObject()
        .put("field", change.field().toString())
        .put("old", change.from().orElse(null))
        .put("new", change.to());
  }
}
