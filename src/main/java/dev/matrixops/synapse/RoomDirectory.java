package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import dev.matrixops.room.MemberAccount;
import dev.matrixops.room.NewRoom;
import dev.matrixops.room.RoomSettings;
import dev.matrixops.room.StateEvent;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Creates and lists rooms. This class is no API. */
public final class RoomDirectory {
  private static final int PAGE_SIZE = 1000;
  private static final long ADMIN = 100;

  private final Transport transport;

  RoomDirectory(Transport transport) {
    this.transport = transport;
  }

  /** The version that a new room gets. */
  public String defaultVersion() {
    String version =
        transport
            .send(Call.get("/_matrix/client/v3/capabilities"))
            .at("/capabilities/m.room_versions/default")
            .asText();
    if (version.isEmpty()) {
      throw SynapseException.unexpectedReply();
    }
    return version;
  }

  /**
   * Creates a private room, and returns its ID. Synapse writes the alias first, and refuses one
   * that is taken, so this never makes a second room.
   */
  public String create(NewRoom room, String version, UserId self) {
    Call call =
        Call.write("POST", "/_matrix/client/v3/createRoom")
            .in(Workload.room(room.alias()))
            .changing("", Field.ROOM);
    ObjectNode body = call.body();
    body.put("room_alias_name", room.alias().substring(1, room.alias().indexOf(':')))
        .put("room_version", version)
        .put("preset", "private_chat");
    ObjectNode creation = body.putObject("creation_content").put(RoomSettings.MARK, room.mark());
    ObjectNode levels = body.putObject("power_level_content_override");
    if (room.space()) {
      creation.put("type", "m.space");
      levels.put("events_default", ADMIN);
    }
    // This replaces the server's default, which must not name a creator.
    ObjectNode users = levels.putObject("users");
    if (!version.matches("[0-9]|1[01]")) {
      room.owners().forEach(owner -> creation.withArray("additional_creators").add(owner));
    } else {
      users.put(self.toString(), ADMIN);
      room.owners().forEach(owner -> users.put(owner, ADMIN));
    }
    ArrayNode state = body.putArray("initial_state");
    state
        .addObject()
        .put("type", "m.room.guest_access")
        .putObject("content")
        .put("guest_access", "forbidden");
    for (StateEvent event : room.state()) {
      state
          .addObject()
          .put("type", event.type())
          .put("state_key", event.stateKey())
          .putPOJO("content", event.content());
    }
    String id = transport.send(call).path("room_id").asText();
    if (!id.startsWith("!")) {
      throw SynapseException.unexpectedReply();
    }
    return id;
  }

  /**
   * Passes on the ID of each room that somebody on this server is in, with the canonical alias that
   * it claims. The list follows the rooms with a short delay.
   */
  public void forEach(BiConsumer<String, Optional<String>> consumer) {
    for (long from = 0; from >= 0; ) {
      JsonNode page =
          transport.send(
              Call.get("/_synapse/admin/v1/rooms")
                  .query("limit", PAGE_SIZE)
                  .query("from", from)
                  .in(Workload.room("list"))
                  .large());
      long next = page.path("next_batch").asLong(-1);
      if (!page.path("rooms").isArray() || (next >= 0 && next <= from)) {
        throw SynapseException.unexpectedReply();
      }
      for (JsonNode row : page.path("rooms")) {
        if (row.path("joined_local_members").asLong() > 0) {
          consumer.accept(
              row.path("room_id").asText(),
              Optional.ofNullable(row.path("canonical_alias").textValue()));
        }
      }
      from = next;
    }
  }

  /** Reads a local account, as far as rooms care. */
  public MemberAccount account(UserId id) {
    return transport
        .find(Call.get(Accounts.USER, id))
        .map(
            json ->
                MemberAccount.of(AccountJson.single(json, id), json.hasNonNull("appservice_id")))
        .orElseGet(() -> new MemberAccount(false, isReserved(id), false, false));
  }

  private boolean isReserved(UserId id) {
    try {
      transport.send(
          Call.get("/_synapse/admin/v1/username_available").query("username", id.localpart()));
      return false;
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Refused) {
        return e.has("M_EXCLUSIVE");
      }
      throw e;
    }
  }
}
