package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who is in a room, and how they leave it. */
class GroupsIT extends MatrixRoomStory {
  @Test
  void anEditToEitherSideActsWithoutASweepButRemovesNobody() {
    manage(NO_CHECKS);
    Resource eng = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    RoomRecord room = seen(eng);

    Resource ann = user("ann", "groups: [eng]");
    room.awaitStanding(id("ann"), "join 0");
    eng.patchSpec("members: [{group: eng, powerLevel: 30}]");
    room.awaitStanding(id("ann"), "join 30");
    ann.patchSpec("groups: []");

    eng.awaitStatus(status -> status.path("unlistedCount").asInt() == 1);
    assertThat(eng.awaitPass().awaitPass().message()).contains("two sweeps", id("ann"));
    assertThat(room.standing(id("ann"))).isEqualTo("join 30");
  }

  @Test
  void aTypoRemovesNobodyUntilAPersonApproves() {
    manage("removalLimit: 2");
    List<String> people = List.of("ann", "bob", "cy");
    people.forEach(name -> user(name, "groups: [eng]").awaitSynced());
    Resource eng = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    RoomRecord room = seen(eng);
    approve();
    server.resource().awaitStatus(status -> status.has("removalApprovals"));

    eng.patchSpec("members: [{group: egn}]").awaitReason("RemovalHeld");

    assertThat(eng.message()).contains("3 unlisted", "approve-removals", "is in: egn");
    assertAtRest(server);
    eng.patchSpec("members: [{group: eng}]").awaitSynced();
    assertThat(eng.status().has("removalHold")).isFalse();
    approve();
    server.resource().awaitStatus(status -> status.path("removalApprovals").size() == 2);
    eng.patchSpec("members: [{group: egn}]").awaitReason("RemovalHeld");
    assertThat(people).extracting(name -> room.standing(id(name))).containsOnly("join 0");

    approve();

    eng.awaitSynced();
    assertThat(people).extracting(name -> room.standing(id(name))).containsOnly("leave 0");
  }

  @Test
  void anAccountCountsOnceHoweverManyRoomsItLoses() {
    manage("removalLimit: 1");
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    Resource bob = user("bob", "groups: [eng]").awaitSynced();
    List<Resource> rooms =
        Stream.of("a", "b")
            .map(
                name ->
                    matrixRoom(name, "{unlisted: Remove, members: [{group: eng}]}").awaitSynced())
            .toList();

    ann.delete();
    rooms.forEach(room -> seen(room).awaitStanding(id("ann"), "leave 0"));
    bob.patchSpec("groups: []");

    rooms.forEach(room -> room.awaitReason("RemovalHeld"));
  }

  @Test
  void aRoomThatCannotBeReadLosesNobody() {
    manage("");
    user("ann", "groups: [eng]").awaitSynced();
    Resource eng = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    server.proxy().always(Call.to("GET", "/state"), Fault.html(502));

    eng.awaitReason("Unreachable");

    assertAtRest(server);
    assertThat(eng.status().path("members").asInt()).isEqualTo(1);
  }

  @Test
  void neverFightsAMatrixUsersOwnRooms() {
    manage("");
    Resource eng =
        matrixRoom("eng", "{unlisted: Remove, members: [{group: eng, powerLevel: 30}]}")
            .awaitSynced();
    RoomRecord room = seen(eng);
    String entry = "rooms: [{room: '" + alias("eng") + "', %s}]";

    user("own", entry.formatted("powerLevel: 40")).awaitSynced();
    user("lower", "groups: [eng]\n" + entry.formatted("powerLevel: 10")).awaitSynced();
    Resource mover =
        user("mover", "groups: [eng]\n" + entry.formatted("powerLevel: 60")).awaitSynced();
    user("out", "groups: [eng]\n" + entry.formatted("membership: Leave")).awaitSynced();

    room.awaitStanding(id("lower"), "join 30");
    eng.awaitPass().awaitSynced();
    server.awaitSweeps(2);
    assertAtRest(server);
    assertThat(Stream.of("own", "lower", "mover", "out").map(name -> room.standing(id(name))))
        .containsExactly("join 40", "join 30", "join 60", "none 0");

    mover.patchSpec("rooms: null").awaitSynced();

    room.awaitStanding(id("mover"), "join 30");
    assertThat(server.proxy().calls(Call.to("POST", "/kick"))).isEmpty();
  }

  @Test
  void givesNothingToWhoeverTookANameThatAMatrixUserMeans() {
    manage("");
    accounts("ann");
    user("ann", "{displayName: The real one, groups: [eng]}").awaitReason("AdoptionRequired");

    Resource eng = matrixRoom("eng", "members: [{group: eng}]").awaitReason("UserNotFound");

    assertThat(seen(eng).standing(id("ann"))).isEqualTo("none 0");
  }

  @Test
  void invitesABridgesOwnBot() {
    manage("");
    String bot =
        synapse()
            .server()
            .bridge()
            .get("/_matrix/client/v3/account/whoami")
            .orFail()
            .path("user_id")
            .asText();

    Resource eng =
        matrixRoom("eng", "members: [{user: '%s', powerLevel: 50}]".formatted(bot)).awaitSynced();

    assertThat(seen(eng).standing(bot)).isEqualTo("invite 50");
    assertAtRest(server);
  }

  @Test
  void aQuietSweepTakesTwoRequestsForARoom() {
    manage("drift: {sweepInterval: 1s, fullCheckInterval: 1h}");
    user("ann", "groups: [eng]").awaitSynced();
    matrixRoom("eng", "{name: Eng, unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    server.awaitSweeps(2);
    server.proxy().forget();

    // On a busy machine a pass that the setup has woken may come late, and it reads the room too.
    Wait.untilAsserted(
        () -> {
          int before = server.proxy().calls().size();
          server.awaitSweeps(3);
          String sweeps =
              server.proxy().calls().stream()
                  .skip(before)
                  .map(GroupsIT::symbol)
                  .collect(Collectors.joining());
          assertThat(sweeps).matches("r{0,2}(Srr){3,}(Sr?)?");
        });

    assertThat(server.proxy().calls())
        .noneMatch(Call::isWrite)
        .noneMatch(Call.to("GET", id("ann")));
  }

  /** S for the request with which a sweep starts, and r for one about a room. */
  private static String symbol(Call call) {
    if (call.path().endsWith("/server_version")) {
      return "S";
    }
    return call.path().contains("/room") ? "r" : "";
  }

  @Test
  void theStatusDoesNotGrowWithTenThousandMembers() {
    manage(NO_CHECKS);
    Resource eng = matrixRoom("eng", "members: []").awaitSynced();
    server
        .proxy()
        .always(
            Call.to("GET", "/state"),
            Fault.rewrite(
                reply -> {
                  for (int number = 0; number < 10_000; number++) {
                    ((ArrayNode) reply.path("state"))
                        .add(
                            Json.of(
                                Map.of(
                                    "type",
                                    "m.room.member",
                                    "state_key",
                                    "@guest-" + number + ":elsewhere.example",
                                    "content",
                                    Map.of("membership", "join"))));
                  }
                  return reply;
                }));

    JsonNode status = eng.awaitPass().awaitReason("Drifted").status();

    assertThat(List.of(status.path("members").asInt(), status.path("unlistedCount").asInt()))
        .containsOnly(10_000);
    assertThat(status.toString()).hasSizeLessThan(12_000);
  }

  @Test
  void holdsATenantToItsRoomsItsLevelAndItsAccounts() {
    Namespace team = newNamespace("team");
    String grant =
        "tenants: [{namespaces: ['${ns}-team'], localparts: ['${ns}-team-*'], rooms:"
            + " ['#${ns}-team-*'], maxPowerLevel: 10, allow: [%s]}]";
    manage(grant.formatted(""));
    Session staff = synapse().register(localpart("staff"), "a password of their own");
    String home = "homeserverRef: {name: default, namespace: '${ns}'}";
    team.user("bot", "{%s, userId: '${ns}-team-bot', groups: [eng]}".formatted(home)).awaitSynced();
    Resource platform = matrixRoom("eng", "members: [{group: eng}]").awaitSynced();
    String manifest =
        "{apiVersion: matrixops.dev/v1alpha1, kind: MatrixRoom, metadata: {name: %s}, spec: {%s,"
            + " room: '%s', %s}}";
    Resource own =
        team.apply(
                manifest.formatted(
                    "own",
                    home,
                    alias("team-chat"),
                    "members: [{group: eng, powerLevel: 50}, {user: '${ns}-staff'}]"))
            .awaitReason("Forbidden");

    server.resource().patchSpec(grant.formatted("Rooms"));

    assertThat(own.awaitReason("RoomNotPermitted").message()).contains("no level above 10");
    RoomRecord room = seen(own);
    assertThat(
            List.of(
                room.standing(id("team-bot")),
                room.standing(id("staff")),
                seen(platform).standing(id("team-bot"))))
        .containsExactly("join 0", "invite 0", "none 0");
    team.apply(manifest.formatted("grab", home, alias("eng"), "adopt: true"))
        .awaitReason("RoomNotPermitted");
    team.apply(manifest.formatted("owned", home, alias("team-owned"), "owners: ['${ns}-team-bot']"))
        .awaitReason("RoomNotPermitted");
    staff
        .http()
        .post("/_matrix/client/v3/rooms/" + Http.segment(room.id()) + "/leave", "{}")
        .orFail();
    own.awaitStatus(status -> status.toString().contains("Invited once"));
    assertThat(room.standing(id("staff"))).isEqualTo("leave 0");
  }
}
