package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.StateEvent;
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
                Call.get("/_matrix/client/v3/directory/room/{alias}", alias)
                    .in(Workload.room(alias))
                    .within(ALIAS_TIMEOUT))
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
          Call.get("/_synapse/admin/v1/rooms/{room}/state", id).in(Workload.room(id)).large(),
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

  public void invite(String room, UserId user) {
    transport.send(
        naming(user, "/_matrix/client/v3/rooms/{room}/invite", room).in(Workload.INVITATIONS));
  }

  /** {@code field} is what the audit log calls it. */
  public void setState(String room, StateEvent event, Field field) {
    String endpoint = "/_matrix/client/v3/rooms/{room}/state/{type}";
    Call call =
        event.stateKey().isEmpty()
            ? Call.write("PUT", endpoint, room, event.type())
            : Call.write("PUT", endpoint + "/{key}", room, event.type(), event.stateKey());
    transport.send(
        call.in(Workload.room(room))
            .changing("", field)
            .with(body -> event.content().forEach(body::putPOJO)));
  }

  /** Joins as the token's account, which is {@code self}. */
  public void enter(String room, UserId self) {
    transport.send(
        Call.write("POST", "/_matrix/client/v3/rooms/{room}/join", room)
            .in(Workload.room(room))
            .changing(self, Field.ROOMS));
  }

  /** Synapse gives the level, and any invitation, in the name of the room's highest local admin. */
  public void makeAdmin(String room, UserId user) {
    transport.send(naming(user, "/_synapse/admin/v1/rooms/{room}/make_room_admin", room));
  }

  /**
   * Whether Synapse is still telling the account's rooms of a new name or avatar. It does so with a
   * join, which brings the account back into an open room that it has just been taken out of.
   */
  public boolean isAnnouncingProfile(UserId user) {
    try {
      return transport
          .send(
              Call.get("/_synapse/admin/v1/scheduled_tasks")
                  .query("action_name", "update_join_states")
                  .query("resource_id", user)
                  .in(Workload.TASKS)
                  .large())
          .path("scheduled_tasks")
          .valueStream()
          .map(task -> task.path("status").asText())
          .anyMatch(status -> status.equals("scheduled") || status.equals("active"));
    } catch (SynapseException e) {
      // Versions without this endpoint make the announcement before they answer.
      if (e.failure() instanceof SynapseFailure.Unsupported) {
        return false;
      }
      throw e;
    }
  }

  /**
   * Sets these levels in one event, and keeps all else. Matrix has no conditional write, so the
   * event is read at the last moment, in the same slot.
   *
   * @param expected the users' levels on which the decision rested
   * @return false, with nothing written, if those have changed
   */
  public boolean setLevels(String room, Map<String, Long> expected, Map<UserId, Long> levels) {
    Call read = Call.get(LEVELS, room).in(Workload.room(room));
    return transport
        .sender()
        .together(
            read,
            () -> {
              ObjectNode content = (ObjectNode) transport.send(read);
              if (!RoomJson.userLevels(content).equals(expected)) {
                return false;
              }
              transport.send(
                  Call.write("PUT", LEVELS, room)
                      .in(Workload.room(room))
                      .changing("", Field.ROOMS)
                      .with(body -> body.setAll(RoomJson.withLevels(content, levels))));
              return true;
            });
  }

  /** For those who have read the levels at some earlier time. */
  public void setLevels(String room, Map<UserId, Long> levels) {
    Call read = Call.get(LEVELS, room).in(Workload.room(room));
    transport
        .sender()
        .together(read, () -> setLevels(room, RoomJson.userLevels(transport.send(read)), levels));
  }

  private static Call naming(UserId user, String endpoint, String room) {
    return Call.write("POST", endpoint, room)
        .in(Workload.room(room))
        .changing(user, Field.ROOMS)
        .with(body -> body.put("user_id", user.toString()));
  }
}
