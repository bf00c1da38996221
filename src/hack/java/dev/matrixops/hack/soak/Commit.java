package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.cli.InProcessPlan;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Room;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Several changes to several people, planned as a whole before any of them is applied. */
final class Commit {
  private final Trial trial;
  private final Set<Person> edited;
  private final List<Forecast> forecasts = new ArrayList<>();
  private final int earlierWrites;

  /** The servers must be settled. {@code editing} returns the people whom it has touched. */
  Commit(Trial trial, Supplier<Set<Person>> editing) {
    this.trial = trial;
    Clients.encrypt(trial.servers, trial.manifests.byName("Secret"), trial.everybody());
    Snapshot before = trial.snapshot();
    earlierWrites = trial.servers.proxy.writes().size();
    trial.manifests.stage();
    edited = editing.get();
    JsonNode plan = plan();
    for (Person person : trial.everybody()) {
      forecasts.add(new Forecast(person, trial.servers.id(person.name), plan, trial.rooms, before));
    }
    trial.chaos.count("commits");
    plan.findValues("changes")
        .forEach(changes -> trial.chaos.add("commits: planned changes", changes.size()));
  }

  void push() {
    trial.manifests.push();
  }

  /** The access that the plan takes away and that is still there, outside the given rooms. */
  List<String> pendingRestrictions(List<Room> excused) {
    Map<String, Rooms.State> states = trial.rooms.read();
    List<String> pending = new ArrayList<>();
    for (Forecast forecast : forecasts) {
      Map<String, String> due = forecast.restrictions();
      excused.forEach(room -> due.keySet().removeIf(fact -> fact.endsWith(room.id())));
      if (!due.isEmpty()) {
        String name = forecast.person.name;
        Map<String, String> now = Snapshot.facts(trial.servers, states, name).orElseThrow();
        due.keySet().removeIf(fact -> now.getOrDefault(fact, "").equals(due.get(fact)));
        due.keySet().forEach(fact -> pending.add(trial.servers.id(name) + ": " + fact));
      }
    }
    return pending;
  }

  /** How the servers now differ from what the plan said. */
  List<String> mismatches() {
    Snapshot after = trial.snapshot();
    Map<String, String> reasons = new TreeMap<>();
    trial.manifests.resources().forEach((name, json) -> reasons.put(name, Manifests.reason(json)));
    List<String> all = new ArrayList<>();
    for (Forecast forecast : forecasts) {
      List<String> found =
          new ArrayList<>(
              forecast.mismatches(trial.servers, after, reasons, edited.contains(forecast.person)));
      found.addAll(strayKicks(forecast));
      if (!found.isEmpty()) {
        all.addAll(found);
        all.add("  " + forecast + ". The spec: " + forecast.person.spec);
        all.add(
            "  Its status: "
                + trial.manifests.get("MatrixUser", forecast.person.name).path("status"));
      }
    }
    return all;
  }

  /** A kick that a join has undone leaves no trace in a snapshot. */
  private List<String> strayKicks(Forecast forecast) {
    String id = trial.servers.id(forecast.person.name);
    return trial.servers.proxy.writes().stream()
        .skip(earlierWrites)
        .filter(Call.to("POST", "/kick"))
        .filter(kick -> kick.json().path("user_id").asText().equals(id))
        .map(kick -> trial.rooms.idIn(kick.path()))
        .filter(room -> !forecast.removesFrom(room))
        .map(room -> id + ": the kick from " + room + " was not in the plan")
        .toList();
  }

  private JsonNode plan() {
    List<JsonNode> items = new ArrayList<>();
    for (Person person : trial.everybody()) {
      if (!person.deleted) {
        items.add(Manifests.of("MatrixUser", person.name, person.spec));
      }
      person.limit.ifPresent(
          limit -> items.add(Manifests.of("UserRatelimit", person.limitName(), limit)));
    }
    try (Scratch files = Scratch.create()) {
      return InProcessPlan.of(
          files.write("all.json", Json.object("apiVersion", "v1", "kind", "List", "items", items)),
          trial.cluster.kubeconfig(),
          Manifests.NAMESPACE + "/default");
    }
  }
}
