package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Accounts that no manifest names, some of them with names like the managed ones. */
final class Bystanders {
  static final List<String> NAMES = List.of("user", "user-0x", "user-1.0", "bystander");
  private static final String PASSWORD = "their own quince ladder";

  private final SynapseAdmin synapse;
  private final Rooms rooms;
  private final Map<String, JsonNode> before = new TreeMap<>();
  private final Map<String, Session> sessions = new TreeMap<>();

  Bystanders(Servers servers, Rooms rooms) {
    this.synapse = servers.synapse;
    this.rooms = rooms;
    for (String name : NAMES) {
      String id = synapse.server().userId(name);
      sessions.put(id, synapse.register(name, PASSWORD));
      JsonNode address = Json.object("medium", "email", "address", name + "@example.com");
      if (!servers.underMas()) {
        synapse.putAccount(id, Json.object("threepids", List.of(address)));
      }
      firstRoom().add(id).setLevel(id, 30);
      synapse.setRatelimit(id, 7, 7);
      before.put(id, state(id));
    }
  }

  List<String> mismatches() {
    return before.keySet().stream()
        .filter(
            id ->
                !state(id).equals(before.get(id))
                    || !firstRoom().standing(id).equals("join 30")
                    || !sessions.get(id).works()
                    || !synapse.acceptsPassword(id, PASSWORD))
        .map(id -> id + ": a bystander was changed")
        .toList();
  }

  private Room firstRoom() {
    return rooms.versions(Rooms.ALIASES.get(0)).get(0);
  }

  private JsonNode state(String id) {
    return Json.merge(
        synapse.account(id), Json.object("last_seen_ts", null, "limit", synapse.ratelimit(id)));
  }
}
