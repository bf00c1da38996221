package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Json;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What the servers say at one moment, as texts under the names that {@code plan} uses.
 *
 * @param facts by user ID, for those who have an account
 * @param keys by user ID, the devices that have encryption keys
 * @param tokens by user ID, what the token's Secret holds
 */
record Snapshot(
    Map<String, Map<String, String>> facts,
    Map<String, Set<String>> keys,
    Map<String, String> tokens) {
  static final String PLACE = "place in ";
  static final String LEVEL = "level in ";

  static Snapshot take(
      Servers servers, Rooms rooms, Map<String, JsonNode> secrets, List<Person> people) {
    Snapshot all = new Snapshot(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
    Map<String, Rooms.State> states = rooms.read();
    for (Person person : people) {
      String id = servers.id(person.name);
      facts(servers, states, person.name).ifPresent(found -> all.facts.put(id, found));
      if (secrets.containsKey(person.tokenSecret())) {
        all.tokens.put(id, Oracle.value(secrets.get(person.tokenSecret()), "accessToken"));
      }
    }
    all.keys.putAll(keys(servers, all.facts.keySet()));
    return all;
  }

  /** A fact that is false, zero or empty is left out. */
  static Optional<Map<String, String>> facts(
      Servers servers, Map<String, Rooms.State> rooms, String name) {
    Optional<JsonNode> found = servers.account(name);
    if (found.isEmpty()) {
      return Optional.empty();
    }
    String id = servers.id(name);
    JsonNode account = found.get();
    Map<String, String> facts = new TreeMap<>();
    Stream.of(Oracle.TEXTS, Oracle.FLAGS)
        .forEach(
            names ->
                names.forEach((ours, theirs) -> facts.put(ours, account.path(theirs).asText(""))));
    facts.put("threepids", sorted(account.path("threepids"), "address"));
    facts.put("externalIds", sorted(account.path("external_ids"), "external_id"));
    JsonNode limit = servers.synapse.ratelimit(id);
    facts.put("messagesPerSecond", limit.path("messages_per_second").asText());
    facts.put("burstCount", limit.path("burst_count").asText());
    rooms.forEach(
        (room, state) -> {
          facts.put(PLACE + room, Boolean.toString(state.has(id)));
          facts.put(LEVEL + room, Long.toString(state.level(id)));
        });
    facts.values().removeIf(value -> value.matches("|false|0"));
    return Optional.of(facts);
  }

  static Map<String, Set<String>> keys(Servers servers, Collection<String> ids) {
    ObjectNode query = Json.object();
    ids.forEach(query::putArray);
    Map<String, Set<String>> keys = new TreeMap<>();
    ids.forEach(id -> keys.put(id, new TreeSet<>()));
    servers
        .synapse
        .server()
        .admin()
        .post("/_matrix/client/v3/keys/query", Json.object("device_keys", query))
        .orFail()
        .path("device_keys")
        .forEachEntry(
            (id, devices) ->
                devices.forEachEntry(
                    (device, content) -> {
                      if (content.has("keys")) {
                        keys.get(id).add(device);
                      }
                    }));
    return keys;
  }

  private static String sorted(JsonNode list, String key) {
    return String.join(" ", new TreeSet<>(list.findValuesAsText(key)));
  }
}
