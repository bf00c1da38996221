package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembershipIT extends RoomStory {
  @Tag(CORE)
  @ParameterizedTest
  @ValueSource(strings = {"10", "11", "12"})
  void aBotJoinsEveryKindOfRoomAndSpeaksThere(String version) {
    assumeFalse(version.equals("12") && synapse().server().version().equals(SynapseSetup.OLDEST));
    manage("");
    String settings = "room_version: '" + version + "'\n";
    Room lobby = room("lobby", settings + PUBLIC);
    Room ops = room("ops", settings).admit(operatorId, 100);
    Room space = room("space", settings + "creation_content: {type: m.space}").admit(operatorId, 0);
    Room inner =
        room("inner", settings)
            .put(
                "m.room.join_rules",
                "{join_rule: restricted, allow: [{type: m.room_membership, room_id: '"
                    + space.id()
                    + "'}]}");
    JsonNode before = ops.levels();

    Resource bot =
        user(
                "bot",
                rooms(in(lobby.id()), at(ops, 50), in(space), in(inner))
                    + "\naccessToken: {secretName: token}")
            .awaitSynced();

    assertThat(List.of(lobby, ops, space, inner))
        .extracting(room -> room.standing(id("bot")))
        .containsExactly("join 0", "join 50", "join 0", "join 0");
    assertThat(lobby.membership(operatorId)).isEqualTo("none");
    assertThat(ops.levels())
        .isEqualTo(Json.merge(before, Json.object("users", Json.object(id("bot"), 50))));
    assertThat(
            synapse().session(secret("token").get("accessToken")).reaches(ops.id(), server.admin()))
        .isTrue();
    assertThat(bot.events()).noneMatch(event -> event.type().equals("Warning"));
    assertThat(operator().tail(ops.id())).contains("Wrote to Synapse", id("bot"), "power_levels");
  }

  @Tag(CORE)
  @Test
  void anEntryThatGoesUndoesOnlyWhatTheOperatorDid() {
    manage("");
    Room given = open("given");
    Room own = open("own");
    Room unlisted = open("unlisted");
    Resource ann = user("ann", "").awaitSynced();
    own.add(id("ann")).setLevel(id("ann"), 20);
    unlisted.add(id("ann"));
    ann.patchSpec(rooms(at(given, 50), at(own, 60))).awaitSynced();
    assertThat(own.standing(id("ann"))).isEqualTo("join 60");

    ann.patchSpec("rooms: null").awaitSynced();

    assertThat(List.of(given, own, unlisted))
        .extracting(room -> room.standing(id("ann")))
        .containsExactly("leave 0", "join 20", "join 0");
    assertThat(ann.status().has("rooms")).isFalse();
  }

  @Tag(CORE)
  @Test
  void theSweepRepairsDriftAndOtherwiseWritesNothing() {
    manage("");
    Room ops = open("ops");
    Room board = open("board");
    Resource ann = user("ann", rooms(at(ops, 50), outOf(board))).awaitSynced();
    server.awaitSweeps(1);
    server.proxy().forget();
    String version = ann.resourceVersion();
    server.awaitSweeps(2);
    assertThat(server.proxy().writes()).isEmpty();
    assertThat(server.proxy().calls(Call.to("GET", id("ann")))).isEmpty();
    assertThat(ann.resourceVersion()).isEqualTo(version);

    ops.setLevel(id("ann"), 75);
    assertThat(ann.awaitEvent("DriftCorrected").message()).contains("rooms");
    assertThat(ops.level(id("ann"))).isEqualTo(50);
    assertThat(
            operator()
                .metrics()
                .sum("matrixops_drift_total", "homeserver", server.metricLabel(), "field", "rooms"))
        .isEqualTo(1);

    ops.act("kick", id("ann"));
    board.add(id("ann"));
    Wait.until(
        "both to be repaired",
        () ->
            ops.membership(id("ann")).equals("join")
                && board.membership(id("ann")).equals("leave"));
  }

  @Test
  void observingAndAdoptionCountRoomsAndWriteNothing() {
    manage("");
    Room ops = open("ops");
    synapse().putAccount(id("ann"), "");

    Resource ann = user("ann", rooms(at(ops, 50)) + "\nmode: Observe").awaitReason("Drifted");
    assertThat(ann.status().path("drift").findValuesAsText("desired"))
        .containsExactly("in " + ops.alias(), "level 50 in " + ops.alias());
    ann.patchSpec("mode: Enforce").awaitReason("AdoptionRequired");
    assertThat(ann.message()).contains("differs in rooms");

    ops.add(id("ann")).setLevel(id("ann"), 50);
    ann.awaitSynced();
    ann.patchSpec("rooms: []").awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("join 50");
    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void aLockedAccountJoinsNothingUntilItIsUnlocked() {
    manage("");
    Room lobby = room("lobby", PUBLIC);

    Resource ann = user("ann", rooms(in(lobby)) + "\nlocked: true").awaitSynced();
    ann.patchSpec("locked: null").awaitReason("RoomNotPermitted");
    assertThat(ann.message()).contains("is locked", lobby.alias());
    assertThat(roomWrites()).isEmpty();

    synapse().putAccount(id("ann"), "locked: false");
    ann.awaitSynced();
    ann.delete().awaitGone();
    assertThat(lobby.membership(id("ann"))).isEqualTo("join");
  }

  @Tag(CORE)
  @Test
  void anUpgradeIsFollowedByAliasAndReportedById() {
    manage("takeRoomAdmin: true");
    Room old = room("ops", "room_version: '10'");
    Resource ann = user("ann", rooms(at(old, 50))).awaitSynced();
    Resource bob = user("bob", rooms(in(old.id()))).awaitSynced();

    Room next = old.upgrade("11");

    ann.awaitStatus(status -> status.path("rooms").findValuesAsText("roomId").contains(next.id()));
    Wait.until("the join to the new room", () -> next.membership(id("ann")).equals("join"));
    assertThat(List.of(old, next))
        .extracting(room -> room.standing(id("ann")))
        .containsOnly("join 50");
    bob.awaitStatus(
        status -> status.at("/conditions/0/message").asText().contains("goes on as " + next.id()));
    ann.patchSpec("rooms: []").awaitSynced();
    assertThat(List.of(old, next))
        .extracting(room -> room.standing(id("ann")))
        .containsOnly("leave 0");
  }

  @Test
  void aRoomThatLosesItsAliasToAnotherIsLeftAsItIsWithAWarning() {
    manage("");
    Room old = room("lobby", PUBLIC);
    Room next = room("hall", PUBLIC);
    Resource ann = user("ann", rooms(in(old))).awaitSynced();

    next.point(old.alias());

    assertThat(ann.awaitEvent("CleanupSkipped").message()).contains(old.id());
    assertThat(List.of(old, next)).allMatch(room -> room.membership(id("ann")).equals("join"));
  }

  @Test
  void theExampleDoesWhatItSays() {
    manage("");
    List<Room> rooms = List.of(open("ops"), open("company"), open("board"));
    String example = Io.read(Checkout.file("examples/rooms/alert-bot.yaml"));

    apply(example.replace("\"#", "\"#${ns}-").replace("userId: ", "userId: ${ns}-")).awaitSynced();

    assertThat(rooms)
        .extracting(room -> room.standing(id("alert-bot")))
        .containsExactly("join 50", "join 0", "none 0");
  }

  @Test
  void anAccountOfMasIsPlacedLikeAnyOther() {
    useSharedSynapse(SynapseSetup.standard().withMas());
    manage("takeRoomAdmin: true");
    Room ops = room("ops", "");
    synapse().register(localpart("ann"), "");

    Resource ann = user("ann", rooms(at(ops, 50)) + "\nadopt: true").awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("join 50");

    ann.patchSpec(rooms(outOf(ops))).awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
  }
}
