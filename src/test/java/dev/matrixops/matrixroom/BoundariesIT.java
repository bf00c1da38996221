package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import java.util.List;
import okio.ByteString;
import org.junit.jupiter.api.Test;

/** Where a MatrixRoom meets a hold, a tenant, another server or a leaver. */
class BoundariesIT extends MatrixRoomStory {
  private static final String REMOVE = "{unlisted: Remove, members: [{group: eng}]}";
  private static final String TENANT =
      "tenants: [{namespaces: ['${ns}-team'], localparts: ['${ns}-team-*'], rooms:"
          + " ['#${ns}-team-*'], maxPowerLevel: 10, allow: [Rooms]}]";
  private static final Fault SILENT_SERVER =
      Fault.matrixError(502, "M_UNKNOWN", "Can't connect to server elsewhere.example");

  @Test
  void aDeletionThatIsHeldCostsNoRoom() {
    manage("");
    Resource bob = user("bob", "{deletionPolicy: Offboard, groups: [eng]}").awaitSynced();
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    user("robert", "{userId: '${ns}-bob', adopt: true, groups: [eng]}").awaitReason("Conflict");

    bob.delete().awaitReason("RemovalHeld");
    server.awaitSweeps(4);

    assertThat(seen(eng).standing(id("bob"))).isEqualTo("join 0");
    approve();
    seen(eng).awaitStanding(id("bob"), "leave 0");
  }

  @Test
  void aMatrixUserThatOnlyObservesKeepsNobodyOut() {
    manage("");
    accounts("ann");
    Resource eng =
        matrixRoom("eng", "{unlisted: Remove, members: [{user: '${ns}-ann'}]}").awaitSynced();

    user("ann", "{mode: Observe, rooms: [{room: '%s', membership: Leave}]}".formatted(alias("eng")))
        .awaitStatus(status -> status.has("conditions"));
    server.awaitSweeps(4);

    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 0");
  }

  @Test
  void anApprovalIsNotForARoomThatIsPaused() {
    manage("removalLimit: 0");
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    ann.patchSpec("groups: []");
    eng.awaitReason("RemovalHeld").pause().awaitReason("Paused");

    approve();
    server.resource().awaitStatus(status -> status.has("removalApprovals"));
    eng.resume();
    server.awaitSweeps(4);

    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 0");
    eng.awaitReason("RemovalHeld");
  }

  @Test
  void aRoomThatIsHeldIsStillHeldAfterAPause() {
    manage("removalLimit: 0");
    Room ops = existing("ops", "").add(accounts("ann"));
    Resource room = matrixRoom("ops", "{adopt: true, unlisted: Remove, members: []}");
    room.awaitReason("RemovalHeld").pause().awaitReason("Paused");

    approve();
    server.resource().patchSpec("removalLimit: 5").awaitReason("Connected");
    server.awaitSweeps(2);
    room.resume().awaitReason("RemovalHeld");
    server.awaitSweeps(4);

    assertThat(ops.standing(id("ann"))).isEqualTo("join 0");
    approve();
    room.awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
  }

  @Test
  void anApprovalIsNotForADeletionThatIsPaused() {
    manage("removalLimit: 0");
    Resource bob = user("bob", "{deletionPolicy: Offboard, groups: [eng]}").awaitSynced();
    Resource eng = matrixRoom("eng", "members: [{group: eng}]").awaitSynced();
    bob.delete().awaitReason("RemovalHeld").pause().awaitReason("Paused");

    approve();
    server.resource().patchSpec("removalLimit: 5").awaitReason("Connected");
    bob.resume();
    server.awaitSweeps(4);

    assertThat(seen(eng).standing(id("bob"))).isEqualTo("join 0");
    bob.awaitReason("RemovalHeld");
    approve();
    seen(eng).awaitStanding(id("bob"), "leave 0");
  }

  @Test
  void aHoldShowsWhateverElseFails() {
    manage("removalLimit: 0");
    server.proxy().always(Call.to("POST", "/invite"), SILENT_SERVER);
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    Resource eng =
        matrixRoom(
                "eng",
                "{unlisted: Remove, members: [{group: eng}, {user: '@zoe:elsewhere.example'}]}")
            .awaitReason("Unreachable");

    ann.patchSpec("groups: []");
    eng.awaitStatus(status -> status.has("removalHold"));
    server.awaitSweeps(1);

    assertThat(eng.reason()).isEqualTo("RemovalHeld");
  }

  @Test
  void aServerThatIsDownHoldsUpNobodyElse() {
    manage("");
    server.proxy().always(Call.to("POST", "/invite"), SILENT_SERVER);
    accounts("ann");

    Resource eng =
        matrixRoom(
                "eng",
                "members: [{user: '@0a:elsewhere.example'}, {user: '@0b:other.example'}, {user:"
                    + " '${ns}-ann', powerLevel: 50}]")
            .awaitReason("Unreachable");

    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 50");
    assertThat(eng.message()).contains("@0a:elsewhere.example", "@0b:other.example");
  }

  @Test
  void aTenantKeepsNoLevelAboveItsOwnFromBeingLowered() {
    Namespace team = newNamespace("team");
    manage(TENANT);
    Room chat = existing("team-chat", "");
    String entry = "rooms: [{room: '" + chat.alias() + "', powerLevel: %d}]";
    Resource ann = user("ann", entry.formatted(50)).awaitSynced();
    tenantsRoom(team, "adopt: true, members: [{user: '${ns}-ann', powerLevel: 50}]")
        .awaitStatus(status -> status.has("origin"));

    ann.patchSpec(entry.formatted(0)).awaitSynced();

    assertThat(chat.standing(id("ann"))).isEqualTo("join 10");
  }

  @Test
  void aTenantGivesALeaverNothingBack() {
    Namespace team = newNamespace("team");
    manage(TENANT);
    Resource ann = user("ann", "deletionPolicy: Offboard").awaitSynced();
    Resource chat =
        tenantsRoom(team, "members: [{user: '${ns}-ann', powerLevel: 10}]").awaitSynced();
    assertThat(seen(chat).standing(id("ann"))).isEqualTo("invite 10");

    ann.delete().awaitGone();
    chat.awaitPass();

    assertThat(seen(chat).standing(id("ann"))).isEqualTo("leave 0");
  }

  @Test
  void anotherCanonicalAliasHidesNoRoomFromAnOffboarding() {
    manage("");
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    Resource eng = matrixRoom("eng", "members: [{group: eng}]").awaitSynced();
    RoomRecord room = seen(eng);
    String other = "#other-" + localpart("eng") + ":example.org";
    Http moderator = server.admin().http();
    moderator
        .put(
            "/_matrix/client/v3/directory/room/" + Http.segment(other),
            Json.object("room_id", room.id()))
        .orFail();
    moderator
        .put(
            "/_matrix/client/v3/rooms/" + Http.segment(room.id()) + "/state/m.room.canonical_alias",
            Json.object("alias", other))
        .orFail();
    eng.awaitPass().awaitSynced();
    server.awaitSweeps(1);

    ann.patchSpec("offboarded: true").awaitSynced();

    assertThat(room.standing(id("ann"))).isEqualTo("leave 0");
    assertThat(room.content("m.room.canonical_alias").path("alt_aliases").toString())
        .contains(other);
  }

  @Test
  void anObservedAvatarWakesNothingAtRest() {
    manage("drift: {sweepInterval: 1s, fullCheckInterval: 1h}");
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {eng.png: '%s'}}"
            .formatted(ByteString.decodeHex("89504e470d0a1a0a00").base64()));
    existing("eng", "");
    matrixRoom("eng", "{mode: Observe, avatar: {configMapRef: {name: logos, key: eng.png}}}")
        .awaitReason("Drifted");
    server.awaitSweeps(2);

    server.proxy().forget();
    server.awaitSweeps(5);

    List<Call> calls = server.proxy().calls();
    assertThat(calls.stream().filter(Call.to("GET", "/state")).count())
        .isLessThanOrEqualTo(calls.stream().filter(Call.to("GET", "/server_version")).count() + 1);
  }

  @Test
  void aLeaverBecomesNoOwner() {
    manage("");
    Resource lead = user("lead", "").awaitSynced();
    lead.patchSpec("offboarded: true").awaitSynced();

    Resource eng = matrixRoom("eng", "owners: ['${ns}-lead']");
    eng.awaitStatus(status -> status.has("observedGeneration"));
    eng.awaitPass();

    assertThat(server.proxy().calls(Call.to("POST", "/createRoom"))).isEmpty();
    assertThat(eng.awaitReason("RoomNotPermitted").message()).contains(id("lead"));
    lead.patchSpec("offboarded: null");
    eng.awaitSynced();
  }

  private Resource tenantsRoom(Namespace team, String spec) {
    return team.apply(
        ("{apiVersion: matrixops.dev/v1alpha1, kind: MatrixRoom, metadata: {name: chat}, spec:"
                + " {homeserverRef: {name: default, namespace: '${ns}'}, room: '%s', %s}}")
            .formatted(alias("team-chat"), spec));
  }
}
