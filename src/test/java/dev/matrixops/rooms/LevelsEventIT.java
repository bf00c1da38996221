package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** All levels of a room are in one event, which is read, changed and written whole. */
class LevelsEventIT extends RoomStory {
  private static final String LEVELS = "m.room.power_levels";

  @Test
  void aDemotionLandsThoughTheEventHasNoSpaceForTheMutesBesideIt() {
    manage("");
    Room ops = room("ops", PUBLIC).admit(operatorId, 100);
    List<Resource> crowd =
        IntStream.range(0, 8).mapToObj(number -> user("u" + number, rooms(in(ops)))).toList();
    Resource moderator = user("moderator", rooms(at(ops, 50))).awaitSynced();
    crowd.forEach(Resource::awaitSynced);
    fillAllButAHundredBytes(ops);

    server.resource().pause().awaitReason("Paused");
    crowd.forEach(user -> user.patchSpec(rooms(at(ops, -1))));
    moderator.patchSpec(rooms(at(ops, 10)));
    server.resource().resume();

    moderator.awaitSynced();
    assertThat(ops.level(id("moderator"))).isEqualTo(10);
    Wait.until(
        "a mute to be refused",
        () -> crowd.stream().anyMatch(user -> user.reason().equals("Rejected")));
  }

  @Test
  void aModeratorsChangeSurvivesAWriteThatHasToWaitForASlot() {
    manage(NO_CHECKS + "\nmaxConcurrentRequests: 1");
    Room ops = open("ops").setLevel(id("bob"), 50);
    Resource ann = user("ann", rooms(in(ops))).awaitSynced();
    List<Resource> others =
        IntStream.range(0, 4).mapToObj(number -> user("other" + number, "").awaitSynced()).toList();
    // The others ask for the only slot while the levels are being read.
    server
        .proxy()
        .once(
            Call.to("GET", LEVELS),
            Fault.after(() -> others.forEach(other -> other.patchSpec("locked: true"))));
    Rule demotion =
        server
            .proxy()
            .once(
                Call.to("GET", localpart("other")), Fault.before(() -> ops.setLevel(id("bob"), 0)));

    ann.patchSpec(rooms(at(ops, 10))).awaitSynced();

    demotion.awaitDone();
    assertThat(List.of(ops.level(id("ann")), ops.level(id("bob")))).containsExactly(10L, 0L);
  }

  @Test
  void levelsThatAnOldRoomStoresAsTextKeepTheirValuesAndBlockNothing() {
    manage("");
    Room ops = room("ops", "room_version: '9'").admit(operatorId, 100).setLevel(id("bob"), 37);
    JsonNode before = ops.levels();
    // Synapse serves such events as they were stored, but accepts no new one.
    server.proxy().always(Call.to("GET", ops.id()), Fault.rewrite(this::withLevelsAsText));

    user("ann", rooms(at(ops, 50))).awaitSynced();

    assertThat(ops.levels())
        .isEqualTo(Json.merge(before, Json.object("users", Json.object(id("ann"), 50))));
  }

  private JsonNode withLevelsAsText(JsonNode reply) {
    for (JsonNode levels : reply.findParents("users")) {
      ((ObjectNode) levels).put("ban", "50").withObjectProperty("users").put(id("bob"), "37");
    }
    return reply;
  }

  private void fillAllButAHundredBytes(Room room) {
    String path = "/_matrix/client/v3/rooms/" + Http.segment(room.id()) + "/state/" + LEVELS;
    ObjectNode levels = (ObjectNode) room.levels();
    int fits = 61_440;
    for (int more = 2048; more >= 16; more /= 2) {
      levels.put("org.example.padding", "x".repeat(fits + more));
      if (synapse().server().admin().put(path, levels).isOk()) {
        fits += more;
      }
    }
    room.put(LEVELS, levels.put("org.example.padding", "x".repeat(fits - 100)));
  }
}
