package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.room.RoomState;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** Rooms and spaces. This class is no API. */
public final class Rooms {
  private static final String LEVELS = "/_matrix/client/v3/rooms/{room}/state/m.room.power_levels";

  /** Synapse may have to ask another server, and would wait a minute for it. */
  private static final Duration ALIAS_TIMEOUT = Duration.ofSeconds(10);

  private final Transport transport;

  Rooms(Transport transport) {
    this.transport = transport;
  }

  /** The ID of the room that the alias points at, if there is such an alias. */
  public Optional<String> resolve(String alias) {
    Optional<String> id =
        transport
            .find(
                Call.get("/_matrix/client/v3/directory/room/{alias}", alias).within(ALIAS_TIMEOUT))
            .map(reply -> reply.path("room_id").asText());
    if (id.filter(text -> !text.startsWith("!")).isPresent()) {
      throw SynapseException.unexpectedReply();
    }
    return id;
  }

  /** Empty unless somebody on this server is in the room. Its alias is as the room claims it. */
  public Optional<RoomState> find(String id) {
    try {
      return transport.stream(
          Call.get("/_synapse/admin/v1/rooms/{room}/state", id).large(),
          reply -> RoomJson.read(id, reply));
    } catch (SynapseException e) {
      if (e.refused(404) && e.has("M_NOT_FOUND")) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Unless the room is public, Synapse first sends an invitation from the token's account. */
  public void add(String room, UserId user) {
    transport.send(naming(user, "/_synapse/admin/v1/join/{room}", room));
  }

  public void kick(String room, UserId user) {
    transport.send(naming(user, "/_matrix/client/v3/rooms/{room}/kick", room));
  }

  /** Joins as the token's account, which is {@code self}. */
  public void enter(String room, UserId self) {
    transport.send(
        Call.write("POST", "/_matrix/client/v3/rooms/{room}/join", room)
            .changing(self, Field.ROOMS));
  }

  /** Synapse gives the level, and any invitation, in the name of the room's highest local admin. */
  public void makeAdmin(String room, UserId user) {
    transport.send(naming(user, "/_synapse/admin/v1/rooms/{room}/make_room_admin", room));
  }

  /**
   * Sets these levels in one event, and keeps all else. Matrix has no conditional write, so the
   * event is read at the last moment.
   */
  public void setLevels(String room, Map<UserId, Long> levels) {
    ObjectNode content = (ObjectNode) transport.send(Call.get(LEVELS, room));
    if (!(content.path("users") instanceof ObjectNode)) {
      content.putObject("users");
    }
    ObjectNode users = content.withObjectProperty("users");
    levels.forEach(
        (user, level) -> {
          // An event holds 64 KiB, so no entry is spent on the default.
          if (level == content.path("users_default").asLong(0)) {
            users.remove(user.toString());
          } else {
            users.put(user.toString(), level);
          }
        });
    transport.send(
        Call.write("PUT", LEVELS, room)
            .changing("", Field.ROOMS)
            .with(body -> body.setAll(content)));
  }

  private static Call naming(UserId user, String endpoint, String room) {
    return Call.write("POST", endpoint, room)
        .changing(user, Field.ROOMS)
        .with(body -> body.put("user_id", user.toString()));
  }
}
