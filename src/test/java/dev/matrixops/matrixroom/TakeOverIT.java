package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A MatrixRoom for a room that exists. */
class TakeOverIT extends MatrixRoomStory {
  @Test
  @Tag(CORE)
  void observesThenReportsThenRemoves() {
    manage("");
    accounts("ann", "lead", "outsider", "invited", "partner", "gone");
    String ghost = synapse().registerBridgeUser(localpart("ghost"));
    Room board =
        existing("board", "name: Old")
            .add(id("lead"))
            .add(id("outsider"))
            .add(id("partner"))
            .add(ghost);
    board.setLevel(id("lead"), 50).setLevel(id("gone"), 50).act("invite", id("invited"));

    Resource room =
        matrixRoom(
                "board",
                "{mode: Observe, name: Board, members: [{user: '${ns}-ann'}, {user: '${ns}-lead'}],"
                    + " tolerated: ['@*-partner:*']}")
            .awaitReason("Drifted");

    assertThat(room.message())
        .contains("name, members, unlisted", "adopt: true and spec.unlisted: Remove");
    assertThat(room.status().path("unlisted"))
        .extracting(JsonNode::asText)
        .containsExactly(id("gone"), id("invited"), id("lead"), id("outsider"));
    room.patchSpec("mode: Enforce").awaitReason("AdoptionRequired");
    assertThat(server.proxy().calls(call -> call.isWrite() && call.path().contains("/!")))
        .isEmpty();

    room.patchSpec("adopt: true").awaitReason("Drifted");
    assertThat(List.of(board.standing(id("ann")), board.standing(id("outsider"))))
        .containsOnly("join 0");
    assertAtRest(server);
    assertThat(
            operator()
                .metrics()
                .sum("matrixops_unlisted_members", "homeserver", server.metricLabel()))
        .isEqualTo(4);

    room.patchSpec("unlisted: Allow").awaitSynced();
    assertThat(room.status().path("unlistedCount").asInt()).isEqualTo(4);

    room.patchSpec("unlisted: Remove").awaitSynced();
    assertThat(
            Stream.of(id("lead"), id("outsider"), id("invited"), id("gone"), id("partner"), ghost)
                .map(board::standing))
        .containsExactly("join 0", "leave 0", "leave 0", "none 0", "join 0", "join 0");
    assertThat(said(room, "Updated"))
        .contains(id("lead") + " at level 50 -> " + id("lead") + " at level 0");
    assertThat(
            operator()
                .log()
                .lines()
                .filter(line -> line.contains(board.id()) && line.contains("/kick")))
        .hasSize(2)
        .allMatch(line -> line.contains("MatrixRoom/") && line.contains("absent"));
    assertAtRest(server);
  }

  @Test
  void repairsSettingsAndPutsBackWhoeverLeaves() {
    manage("");
    Room ops = existing("ops", "");
    Resource room =
        matrixRoom(
                "ops",
                "{adopt: true, topic: Ours, joinRule: Invite, members: [{user: '%s'}]}"
                    .formatted(accounts("ann")))
            .awaitSynced();

    ops.put("m.room.join_rules", "join_rule: public")
        .put("m.room.topic", "topic: Theirs")
        .act("kick", id("ann"));

    Wait.until(
        "the repairs",
        () ->
            ops.membership(id("ann")).equals("join")
                && seen(room).content("m.room.topic").path("topic").asText().equals("Ours"));
    assertThat(seen(room).content("m.room.join_rules").path("join_rule").asText())
        .isEqualTo("invite");
    room.awaitEvent("DriftCorrected");
  }

  @Test
  void namesWhatItCannotDoAndDoesTheRest() {
    manage("");
    accounts("ann", "banned");
    byHand("locked", "{}");
    byHand("locked", "locked: true");
    Room ops =
        existing("ops", "")
            .put("m.room.encryption", "algorithm: m.megolm.v1.aes-sha2")
            .act("ban", id("banned"));

    Resource room =
        matrixRoom(
                "ops",
                "{adopt: true, encrypted: false, members: [{user: '${ns}-ann'}, {user:"
                    + " '${ns}-typo'}, {user: '${ns}-banned'}, {user: '${ns}-locked'}, {group:"
                    + " nobody}]}")
            .awaitReason("Rejected");

    assertThat(room.message())
        .contains(
            "Encryption cannot be switched off",
            "no account " + id("typo"),
            "banned " + id("banned"),
            "nothing: " + id("locked"),
            "is in: nobody");
    assertThat(Stream.of("ann", "locked").map(name -> ops.membership(id(name))))
        .containsExactly("join", "none");
    assertAtRest(server);
  }

  @Test
  void saysHowToLetItIntoARoomThatItMayNotWrite() {
    manage("");
    Room ops = Room.create(synapse(), localpart("ops"), "");
    Resource room = matrixRoom("ops", "{adopt: true, name: Ops}").awaitReason("RoomNotPermitted");
    assertThat(room.message()).contains("Invite " + operatorId, "takeRoomAdmin");

    server.resource().patchSpec("takeRoomAdmin: true");

    room.awaitSynced().awaitEvent("RoomAdminTaken");
    assertThat(ops.membership(operatorId)).isEqualTo("join");
  }

  @Test
  void takesNoAdminForARemovalThatIsHeld() {
    manage("{takeRoomAdmin: true, removalLimit: 0}");
    Room ops = Room.create(synapse(), localpart("ops"), "").add(accounts("ann"));

    Resource room =
        matrixRoom("ops", "{adopt: true, unlisted: Remove, members: []}")
            .awaitReason("RemovalHeld");

    assertThat(ops.standing(operatorId)).isEqualTo("none 0");
    approve();
    room.awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
  }

  @Test
  void followsAnUpgradeAndRemovesFromBothRooms() {
    manage("takeRoomAdmin: true");
    Room old = existing("ops", "room_version: '10'");
    Resource ann = user("ann", "groups: [ops]");
    Resource room =
        matrixRoom(
            "ops", "{adopt: true, unlisted: Remove, members: [{group: ops, powerLevel: 20}]}");
    Wait.until("ann's level", () -> old.standing(id("ann")).equals("join 20"));

    Room next = old.upgrade("11");

    room.awaitStatus(status -> status.path("roomId").asText().equals(next.id()));
    Wait.until("ann to follow", () -> next.standing(id("ann")).equals("join 20"));
    ann.patchSpec("groups: []");
    Wait.until(
        "ann to be out of both",
        () ->
            Stream.of(old, next)
                .allMatch(version -> version.standing(id("ann")).equals("leave 0")));
  }

  @Test
  void whoeverCreatedAnOlderRoomStaysUntilTheirOwnResourceSaysLeave() {
    manage("");
    Session lead = synapse().register(localpart("lead"), "password");
    JsonNode admins = Json.object(id("lead"), 100, operatorId, 100);
    Room old =
        Room.createdBy(
            synapse(),
            lead,
            localpart("old"),
            Json.object(
                "room_version",
                "10",
                "power_level_content_override",
                Json.object("users", admins)));
    lead.http()
        .put(
            "/_matrix/client/v3/rooms/" + Http.segment(old.id()) + "/state/m.room.power_levels",
            Json.merge(old.levels(), Json.object("users", Json.object(id("lead"), 50))))
        .orFail();
    Resource room =
        matrixRoom(
                "old",
                "{adopt: true, unlisted: Remove, tolerated: ['%s'], members: [{group: ops}]}"
                    .formatted(synapse().server().userId(Synapse.ADMIN)))
            .awaitSynced();
    assertThat(old.standing(id("lead"))).isEqualTo("join 50");

    user("lead", "{adopt: true, rooms: [{room: '%s', powerLevel: 0}]}".formatted(old.alias()))
        .awaitSynced()
        .patchSpec("rooms: [{room: '%s', membership: Leave}]".formatted(old.alias()))
        .awaitSynced();

    assertThat(old.standing(id("lead"))).isEqualTo("leave 0");
    room.awaitSynced();
  }

  @Test
  void aRoomHasOneOwnerUnderAnyName() {
    manage("managedRooms: ['#${ns}-*']");
    Resource first = matrixRoom("ops", "name: First").awaitSynced();

    Resource second =
        matrixRoom("twin", "{room: '%s', adopt: true, name: Second}".formatted(seen(first).id()))
            .awaitReason("Conflict");

    assertThat(second.message()).contains("MatrixRoom " + namespace().name() + "/ops");
    first.delete();
    assertThat(seen(second.awaitSynced()).content("m.room.name").path("name").asText())
        .isEqualTo("Second");
  }
}
