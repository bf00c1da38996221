package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rooms that manifests name by alias, each with the rooms that it has replaced. */
final class Rooms {
  static final List<String> ALIASES =
      List.of("#lobby:example.org", "#hall:example.org", "#board:example.org");

  /** An alias that no room ever has. */
  static final String MISSING = "#missing:example.org";

  private final SynapseAdmin synapse;
  private final Map<String, List<Room>> versions = new TreeMap<>();

  /** Who is in a room, and who has a level there. */
  record State(Set<String> members, JsonNode levels) {
    boolean has(String userId) {
      return members.contains(userId);
    }

    long level(String userId) {
      return levels.path(userId).asLong();
    }
  }

  Rooms(SynapseAdmin synapse) {
    this.synapse = synapse;
    for (String alias : ALIASES) {
      String name = alias.substring(1, alias.indexOf(':'));
      String preset = name.equals("board") ? "private_chat" : "public_chat";
      Room room = Room.create(synapse, name, Json.object("preset", preset, "room_version", "10"));
      versions.put(alias, new ArrayList<>(List.of(room)));
    }
  }

  /** The oldest first. */
  List<Room> versions(String alias) {
    return versions.get(alias);
  }

  Room newest(String alias) {
    return versions(alias).get(versions(alias).size() - 1);
  }

  Room upgrade(String alias) {
    versions(alias).add(newest(alias).upgrade("11"));
    return newest(alias);
  }

  /** The ID of the room that a text names by its ID, or else by its alias. */
  String idIn(String text) {
    return all()
        .filter(room -> text.contains(room.id()))
        .findFirst()
        .or(() -> ALIASES.stream().filter(text::contains).map(this::newest).findFirst())
        .map(Room::id)
        .orElse(text);
  }

  /** Every room as it is now, by ID. */
  Map<String, State> read() {
    return all().collect(Collectors.toMap(Room::id, this::read));
  }

  State read(Room room) {
    Set<String> members = new TreeSet<>();
    JsonNode levels = Json.object();
    String path = "/v1/rooms/" + Http.segment(room.id()) + "/state";
    for (JsonNode event : synapse.get(path).orFail().path("state")) {
      if (event.at("/content/membership").asText().matches("join|invite")) {
        members.add(event.path("state_key").asText());
      } else if (event.path("type").asText().equals("m.room.power_levels")) {
        levels = event.at("/content/users");
      }
    }
    return new State(members, levels);
  }

  private Stream<Room> all() {
    return versions.values().stream().flatMap(List::stream);
  }
}
