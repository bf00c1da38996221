package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nobody reads a private room by way of a space or an older version. */
class WaysInIT extends MatrixRoomStory {
  private static final String SPACE = "creation_content: {type: m.space}";
  private static final String TENANT =
      "tenants: [{namespaces: ['${ns}-team'], localparts: ['${ns}-team-*'], rooms:"
          + " ['#${ns}-team-*'], maxPowerLevel: 10, allow: [Rooms]}]";

  @Test
  void aSpaceThatTookTheAliasFirstOpensNoRoomByListingIt() {
    manage("");
    Session other = synapse().register(localpart("other"), "password");
    String theirs = spaceOf(other, "company");
    matrixRoom("company", "{type: Space, name: Company}").awaitReason("AdoptionRequired");
    Resource eng = childOf("company").awaitReason("RoomNotFound");
    String room = secretIn(eng);
    assertThat(other.join(room).status()).isEqualTo(403);

    list(other, theirs, room);
    server.awaitSweeps(3);

    assertKeptOut(other, eng);
  }

  @Test
  void aParentsAliasThatMovesOpensNoRoom() {
    manage("");
    Resource company = matrixRoom("company", "type: Space").awaitSynced();
    Resource eng = childOf("company").awaitSynced();
    String room = secretIn(eng);
    Session other = synapse().register(localpart("other"), "password");
    synapse()
        .server()
        .admin()
        .delete("/_matrix/client/v3/directory/room/" + Http.segment(alias("company")))
        .orFail();

    list(other, spaceOf(other, "company"), room);
    company.awaitReason("Drifted");
    server.awaitSweeps(3);

    assertKeptOut(other, eng);
  }

  @Test
  void aParentThatCannotBeReadKeepsNoOtherParentsWayIn() {
    manage("");
    Room kept = existing("company", SPACE);
    Room dropped = existing("partners", SPACE);
    Session partner = synapse().register(localpart("partner"), "password");
    dropped.add(id("partner"));
    Resource eng =
        matrixRoom(
                "eng",
                "{joinRule: Parents, parents: ['%s', '%s']}"
                    .formatted(kept.alias(), dropped.alias()))
            .awaitSynced();
    secretIn(eng);
    server.proxy().always(READ.and(call -> call.path().contains(kept.id())), BROKEN);

    eng.patchSpec("parents: ['%s']".formatted(kept.alias()));
    server.awaitSweeps(4);

    assertKeptOut(partner, eng);
  }

  @Test
  void aParentThatCannotBeReadKeepsItsOwnWayIn() {
    manage("");
    Room company = existing("company", SPACE);
    Session staff = synapse().register(localpart("staff"), "password");
    company.add(id("staff"));
    Resource eng = childOf("company").awaitSynced();
    String room = secretIn(eng);

    server.proxy().always(READ.and(call -> call.path().contains(company.id())), BROKEN);
    eng.awaitReason("Unreachable");

    staff.join(room).orFail();
    assertThat(reads(staff, room)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "preset: public_chat",
        "initial_state: [{type: m.room.history_visibility, content: {history_visibility:"
            + " world_readable}}]"
      })
  void closingAnUpgradedRoomClosesItsOlderVersion(String opening) {
    manage("takeRoomAdmin: true");
    Room old = existing("ops", "{room_version: '10', %s}".formatted(opening));
    old.add(operatorId);
    server.admin().send(old.id(), "the secret").orFail();
    old.upgrade("11");
    Session other = synapse().register(localpart("other"), "password");

    matrixRoom("ops", "{adopt: true, joinRule: Invite, historyVisibility: Shared}").awaitSynced();

    assertThat(other.join(old.id()).status()).isEqualTo(403);
    assertThat(reads(other, old.id())).isFalse();
    assertAtRest(server);
  }

  @Test
  void aTenantsRefusedRoomClosesNoRoomOfThePlatform() {
    Namespace team = newNamespace("team");
    manage(TENANT);
    Session staff = synapse().register(localpart("staff"), "password");
    existing("company", SPACE).add(id("staff"));
    Resource eng = childOf("company").awaitSynced();

    claimCompany(team, false).awaitReason("RoomNotPermitted");
    server.awaitSweeps(3);

    assertThat(staff.join(seen(eng).id()).status()).isEqualTo(200);
  }

  @Test
  void aTenantsRefusedRoomVouchesForNoSpace() {
    Namespace team = newNamespace("team");
    manage(TENANT);
    Session other = synapse().register(localpart("other"), "password");
    String theirs = spaceOf(other, "company");
    matrixRoom("company", "{type: Space, name: Company}").awaitReason("AdoptionRequired");
    Resource eng = childOf("company").awaitReason("RoomNotFound");
    list(other, theirs, secretIn(eng));

    claimCompany(team, true).awaitReason("RoomNotPermitted");
    server.awaitSweeps(3);

    assertKeptOut(other, eng);
    assertThat(eng.message()).contains("set spec.adopt: true there");
  }

  @Test
  void aTypoInParentsClosesNoOlderVersion() {
    manage("takeRoomAdmin: true");
    Session staff = synapse().register(localpart("staff"), "password");
    Room company = existing("company", SPACE).add(id("staff"));
    Room old =
        existing(
            "ops",
            ("{room_version: '10', initial_state: [{type: m.room.join_rules, content: {join_rule:"
                    + " restricted, allow: [{type: m.room_membership, room_id: '%s'}]}}]}")
                .formatted(company.id()));
    old.add(operatorId).upgrade("11");
    Resource room =
        matrixRoom(
                "ops",
                "{adopt: true, joinRule: Parents, parents: ['%s']}".formatted(company.alias()))
            .awaitSynced();

    room.patchSpec("parents: ['%s']".formatted(alias("compnay"))).awaitReason("RoomNotFound");
    room.patchSpec("parents: ['%s']".formatted(company.alias())).awaitSynced();

    assertThat(staff.join(old.id()).status()).isEqualTo(200);
  }

  private Resource claimCompany(Namespace team, boolean adopt) {
    return team.apply(
        ("{apiVersion: matrixops.dev/v1alpha1, kind: MatrixRoom, metadata: {name: theirs}, spec:"
                + " {homeserverRef: {name: default, namespace: '${ns}'}, room: '%s', type: Space,"
                + " adopt: %s}}")
            .formatted(alias("company"), adopt));
  }

  private Resource childOf(String parent) {
    return matrixRoom("eng", "{joinRule: Parents, parents: ['%s']}".formatted(alias(parent)));
  }

  private String spaceOf(Session owner, String name) {
    return owner.createRoom(
        Json.merge(Json.of(SPACE), Json.object("room_alias_name", localpart(name))));
  }

  private static void list(Session owner, String space, String room) {
    owner
        .http()
        .put(
            "/_matrix/client/v3/rooms/%s/state/m.space.child/%s"
                .formatted(Http.segment(space), Http.segment(room)),
            Json.object("via", List.of("example.org")))
        .orFail();
  }

  private String secretIn(Resource room) {
    String id = seen(room).id();
    server.admin().send(id, "the secret").orFail();
    return id;
  }

  private void assertKeptOut(Session other, Resource room) {
    assertThat(other.join(seen(room).id()).status()).as(room.message()).isEqualTo(403);
    assertThat(reads(other, seen(room).id())).isFalse();
  }

  private static boolean reads(Session reader, String room) {
    return reader
        .http()
        .get("/_matrix/client/v3/rooms/" + Http.segment(room) + "/messages?dir=b&limit=100")
        .text()
        .contains("the secret");
  }
}
