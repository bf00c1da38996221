package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Where a part of the spec is refused, plan still shows what happens, and only that. */
class PlanForetellsIT extends AccountStory {
  private Homeserver server;

  @BeforeEach
  void connect() {
    server = homeserver("managedRooms: ['#${ns}-*']");
  }

  @Test
  void aNewUserWhoNamesAMissingRoomIsCreatedWithItsRateLimit() {
    String files =
        manifest("MatrixUser", "rooms: [{room: '#" + localpart("missing") + ":example.org'}]")
            + manifest("UserRatelimit", "messagesPerSecond: 5, burstCount: 7");

    JsonNode plan = plan(files);

    assertThat(entry(plan, "MatrixUser").path("action").asText()).isEqualTo("create");
    assertThat(entry(plan, "UserRatelimit").path("action").asText()).isEqualTo("create");
    assertThat(plan.findValuesAsText("reason")).containsExactly("RoomNotFound");
    List<Resource> applied = namespace().applyAll(files);
    applied.get(0).awaitReason("RoomNotFound");
    applied.get(1).awaitSynced();
    assertThat(synapse().ratelimit(id("ann")).path("burst_count").asInt()).isEqualTo(7);
  }

  @Test
  void anUnlockAndAJoinBesideAnAddressInUseAreShownOnlyIfTheyHappen() {
    Room lobby = Room.create(synapse(), localpart("lobby"), "preset: public_chat");
    String address = "threepids: [{medium: email, address: " + email("taken") + "}]";
    byHand("holder", address);
    user("ann", "locked: true").awaitSynced();
    String file =
        manifest(
            "MatrixUser", "locked: false, rooms: [{room: '" + lobby.alias() + "'}], " + address);

    JsonNode planned = entry(plan(file), "MatrixUser");

    namespace().applyAll(file).get(0).awaitReason(planned.path("reason").asText());
    server.awaitSweeps(1);
    List<String> fields = planned.path("changes").findValuesAsText("field");
    assertThat(fields.contains("locked"))
        .as("The unlock, in %s", planned)
        .isEqualTo(flags("ann").isEmpty());
    assertThat(fields.contains("rooms"))
        .as("The join, in %s", planned)
        .isEqualTo(lobby.membership(id("ann")).equals("join"));
  }

  @Test
  void aDeactivationNamesTheRoomThatLosesItsLastAdmin() {
    Session ann = synapse().register(localpart("ann"), "password");
    Room own = Room.createdBy(synapse(), ann, localpart("own"), "room_version: '11'");
    Room shared =
        Room.create(synapse(), localpart("shared"), "preset: public_chat")
            .add(id("ann"))
            .setLevel(id("ann"), 100);
    String spec =
        "adopt: true, rooms: [{room: '%s'}, {room: '%s'}]".formatted(own.alias(), shared.alias());
    namespace().applyAll(manifest("MatrixUser", spec)).get(0).awaitSynced();

    JsonNode planned =
        entry(plan(manifest("MatrixUser", spec + ", deactivated: true")), "MatrixUser");

    assertThat(planned.toString()).contains(own.alias()).doesNotContain(shared.alias());
  }

  private String manifest(String kind, String fields) {
    return """
    ---
    apiVersion: matrixops.dev/v1alpha1
    kind: %s
    metadata: {name: ann, namespace: %s}
    spec: {userId: %s, %s}
    """
        .formatted(kind, namespace().name(), localpart("ann"), fields);
  }

  private JsonNode plan(String files) {
    Command.Result result =
        Cli.through(cluster(), server, "plan", "-f", "-", "-o", "json").input(files).run();
    JsonNode resources = Json.parse(result.out()).path("resources");
    assertThat(resources).as("%s", result).isNotEmpty();
    return resources;
  }

  private static JsonNode entry(JsonNode plan, String kind) {
    return plan.valueStream()
        .filter(entry -> entry.path("kind").asText().equals(kind))
        .findFirst()
        .orElseThrow();
  }
}
