package dev.matrixops.synapse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.UserId;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomSettings;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.RoomState.Presence;
import dev.matrixops.room.Setting;
import dev.matrixops.room.StateEvent;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a room's state one event at a time, as a large room has megabytes of it. */
final class RoomJson {
  private static final Set<String> KEPT =
      Stream.concat(
              Stream.of("m.room.create", "m.room.power_levels", "m.room.tombstone"),
              Stream.of(Setting.values()).map(Setting::eventType))
          .collect(Collectors.toUnmodifiableSet());
  private static final Map<String, Presence> PRESENCES =
      Map.of(
          "join",
          Presence.JOINED,
          "invite",
          Presence.INVITED,
          "knock",
          Presence.KNOCKING,
          "ban",
          Presence.BANNED);
  private static final List<String> LEVEL_KEYS =
      List.of(
          "ban", "events_default", "invite", "kick", "redact", "state_default", "users_default");
  private static final long MODERATOR = 50;
  private static final long ADMIN = 100;

  private final Map<String, Presence> members = new HashMap<>();
  private final Map<String, String> departures = new HashMap<>();
  private final Set<String> parents = new HashSet<>();
  private final Set<String> children = new HashSet<>();
  private final Map<String, JsonNode> events = new HashMap<>();

  private RoomJson() {}

  /** Empty for a room that the server has heard of, but takes no part in. */
  static Optional<RoomState> read(String id, JsonParser reply) throws IOException {
    RoomJson room = new RoomJson();
    boolean listed = false;
    while (reply.nextToken() == JsonToken.FIELD_NAME) {
      boolean isState = reply.currentName().equals("state");
      if (reply.nextToken() == JsonToken.START_ARRAY && isState) {
        listed = true;
        while (reply.nextToken() == JsonToken.START_OBJECT) {
          room.note(reply.readValueAsTree());
        }
      } else {
        reply.skipChildren();
      }
    }
    if (!listed) {
      throw SynapseException.unexpectedReply();
    }
    return Optional.ofNullable(room.events.get("m.room.create"))
        .map(create -> room.state(id, create));
  }

  static Map<String, Long> userLevels(JsonNode levels) {
    Map<String, Long> users = new HashMap<>();
    levels.path("users").forEachEntry((user, level) -> users.put(user, level.asLong()));
    return users;
  }

  /**
   * Changes the content of a levels event. Old rooms may hold a level as text, which Synapse reads
   * but no longer accepts.
   */
  static ObjectNode withLevels(ObjectNode content, Map<UserId, Long> levels) {
    LEVEL_KEYS.stream()
        .filter(content::has)
        .forEach(key -> content.put(key, content.path(key).asLong()));
    for (String table : List.of("users", "events", "notifications")) {
      if (content.path(table) instanceof ObjectNode entries) {
        entries
            .properties()
            .forEach(entry -> entry.setValue(entries.numberNode(entry.getValue().asLong())));
      }
    }
    ObjectNode users =
        content.path("users") instanceof ObjectNode present ? present : content.putObject("users");
    levels.forEach(
        (user, level) -> {
          // An event holds 64 KiB, so no entry is spent on the default.
          if (level == content.path("users_default").asLong(0)) {
            users.remove(user.toString());
          } else {
            users.put(user.toString(), level);
          }
        });
    return content;
  }

  private void note(JsonNode event) {
    String type = event.path("type").asText();
    String key = event.path("state_key").asText();
    Presence presence = PRESENCES.get(event.at("/content/membership").asText());
    if (type.equals("m.room.member") && presence != null) {
      members.put(key, presence);
    } else if (type.equals("m.room.member")) {
      departures.put(key, event.path("sender").asText());
    } else if (type.equals(StateEvent.PARENT) && !event.at("/content/via").isEmpty()) {
      parents.add(key);
    } else if (type.equals(StateEvent.CHILD) && !event.at("/content/via").isEmpty()) {
      children.add(key);
    } else if (KEPT.contains(type) && key.isEmpty()) {
      events.put(type, event);
    }
  }

  private RoomState state(String id, JsonNode create) {
    return new RoomState(
        id,
        text(content("m.room.canonical_alias").path("alias"))
            .filter(alias -> alias.startsWith("#")),
        content("m.room.canonical_alias")
            .path("alt_aliases")
            .valueStream()
            .map(JsonNode::asText)
            .collect(Collectors.toSet()),
        door(content("m.room.join_rules")),
        members,
        power(create, content("m.room.power_levels")),
        new RoomState.Lineage(
            text(create.at("/content/predecessor/room_id")),
            text(content("m.room.tombstone").path("replacement_room"))),
        settings(create, content("m.room.power_levels")),
        departures);
  }

  private RoomSettings settings(JsonNode create, JsonNode levels) {
    Map<Setting, String> values = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      text(content(setting.eventType()).path(setting.key()))
          .ifPresent(value -> values.put(setting, value));
    }
    Map<String, Long> eventLevels = new HashMap<>();
    levels.path("events").forEachEntry((type, level) -> eventLevels.put(type, level.asLong()));
    if (!levels.isMissingNode()) {
      eventLevels.put("", levels.path("state_default").asLong(MODERATOR));
    }
    return new RoomSettings(
        create.at("/content/room_version").asInt(1),
        create.at("/content/type").asText().equals("m.space"),
        create.path("sender").asText(),
        create.path("content").path(RoomSettings.MARK).asText(),
        values,
        parents,
        children,
        eventLevels);
  }

  private static RoomState.Door door(JsonNode rules) {
    String rule = rules.path("join_rule").asText();
    return new RoomState.Door(
        rule.equals("public"),
        rules
            .path("allow")
            .valueStream()
            .filter(
                way ->
                    rule.endsWith("restricted")
                        && way.path("type").asText().equals("m.room_membership"))
            .map(way -> way.path("room_id").asText())
            .collect(Collectors.toSet()));
  }

  private static Power power(JsonNode create, JsonNode levels) {
    String founder = create.path("sender").asText();
    Set<String> creators = new HashSet<>();
    if (create.at("/content/room_version").asInt() >= 12) {
      creators.add(founder);
      create.at("/content/additional_creators").forEach(user -> creators.add(user.asText()));
    }
    Map<String, Long> users = levels.isMissingNode() ? Map.of(founder, ADMIN) : userLevels(levels);
    return new Power(
        users,
        creators,
        levels.path("users_default").asLong(0),
        levels.path("invite").asLong(0),
        levels.path("kick").asLong(MODERATOR),
        levels
            .path("events")
            .path("m.room.power_levels")
            .asLong(levels.path("state_default").asLong(MODERATOR)));
  }

  private JsonNode content(String type) {
    return events.getOrDefault(type, MissingNode.getInstance()).path("content");
  }

  private static Optional<String> text(JsonNode value) {
    return Optional.ofNullable(value.textValue()).filter(text -> !text.isEmpty());
  }
}
