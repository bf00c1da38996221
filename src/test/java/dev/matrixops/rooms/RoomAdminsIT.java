package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who can govern a room, and what is said when that changes. */
class RoomAdminsIT extends RoomStory {
  @Test
  void theOperatorTakesLevel100BackInARoomThatItCreated() {
    assumeFalse(synapse().server().version().equals(SynapseSetup.OLDEST));
    manage("");
    Room own = Room.createdBy(synapse(), server.admin(), localpart("own"), "room_version: '12'");
    Resource ann = user("ann", rooms(at(own, 100))).awaitSynced();
    assertThat(own.standing(id("ann"))).isEqualTo("join 100");

    ann.patchSpec(rooms(at(own, 50))).awaitSynced();
    assertThat(own.standing(id("ann"))).isEqualTo("join 50");

    ann.patchSpec(rooms(at(own, 100))).awaitSynced().patchSpec("rooms: []").awaitSynced();
    assertThat(own.standing(id("ann"))).isEqualTo("leave 0");
  }

  @ParameterizedTest(name = "[{index}] by the deletion policy: {0}")
  @ValueSource(booleans = {false, true})
  void deactivatingTheLastAdminNamesTheRoom(boolean byDeletion) {
    manage("");
    Session person = synapse().register(localpart("ann"), "password");
    Room own = Room.createdBy(synapse(), person, localpart("own"), "room_version: '11'");
    Room shared = room("shared", PUBLIC).add(id("ann")).setLevel(id("ann"), 100);
    Resource ann =
        user("ann", rooms(in(own), in(shared)) + "\nadopt: true\ndeletionPolicy: Deactivate")
            .awaitSynced();

    if (byDeletion) {
      ann.delete().awaitGone();
    } else {
      ann.patchSpec("deactivated: true").awaitSynced();
    }

    assertThat(flags("ann")).contains("deactivated");
    assertThat(ann.awaitEvent("RoomOrphaned").type()).isEqualTo("Warning");
    assertThat(said(ann, "RoomOrphaned")).contains(own.alias()).doesNotContain(shared.alias());
  }

  @Test
  void takingAdminIsAnnouncedEvenIfTheInvitationThenFails() {
    manage("takeRoomAdmin: true");
    Session owner = synapse().register(localpart("owner"), "password");
    String closed =
        owner.createRoom(Json.object("room_version", "11", "room_alias_name", localpart("closed")));
    String invite = "/_matrix/client/v3/rooms/" + Http.segment(owner.createRoom()) + "/invite";
    // Synapse lets an account get five invitations, and then one in five minutes.
    Wait.until(
        "the limit on invitations",
        () -> owner.http().post(invite, Json.object("user_id", operatorId)).status() == 429);
    String levels =
        "/_matrix/client/v3/rooms/" + Http.segment(closed) + "/state/m.room.power_levels";

    Resource ann = user("ann", rooms(in(closed)));

    Wait.until(
        "the operator to have its level",
        () -> owner.http().get(levels).orFail().path("users").path(operatorId).asInt() == 100);
    assertThat(ann.awaitEvent("RoomAdminTaken").type()).isEqualTo("Warning");
    assertThat(server.proxy().calls(Call.to("POST", "make_room_admin")).get(0).reply())
        .hasValueSatisfying(reply -> assertThat(reply.isOk()).isFalse());
  }
}
