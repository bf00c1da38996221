package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import okio.ByteString;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A MatrixRoom makes one room, as its spec has it. */
class CreationIT extends MatrixRoomStory {
  @ParameterizedTest
  @ValueSource(strings = {"10", "11", "12"})
  void createsASpaceAndARoomInIt(String version) {
    useSharedSynapse(SynapseSetup.standard().withConfig("default_room_version: '" + version + "'"));
    assertThat(createBoth().content("m.room.create").path("room_version").asText())
        .isEqualTo(version);
  }

  @Test
  @Tag(CORE)
  void doesSoInTheServersOwnVersion() {
    createBoth();
  }

  private RoomRecord createBoth() {
    manage("");
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {eng.png: '%s'}}"
            .formatted(ByteString.decodeHex("89504e470d0a1a0a00").base64()));
    Resource eng =
        matrixRoom(
            "eng",
            """
            name: Engineering
            topic: Builds
            avatar: {configMapRef: {name: logos, key: eng.png}}
            parents: ['#${ns}-company:example.org']
            joinRule: Parents
            historyVisibility: Joined
            encrypted: true
            owners: ['${ns}-lead']
            members: [{group: eng}, {group: eng/leads, powerLevel: 50}]
            """);
    assertThat(eng.awaitReason("UserNotFound").message()).contains(id("lead"));
    assertThat(server.proxy().calls(Call.to("POST", "/createRoom"))).isEmpty();
    Session lead = synapse().register(localpart("lead"), "the lead's password");
    user("ann", "groups: [eng, eng/leads]");
    user("bob", "groups: [eng]");
    eng.reconcileNow().awaitReason("RoomNotFound");
    assertThat(seen(eng).content("m.room.join_rules").path("join_rule").asText())
        .isEqualTo("invite");

    RoomRecord space = seen(matrixRoom("company", "{type: Space, name: Company}").awaitSynced());

    RoomRecord room = seen(eng.awaitSynced());
    assertThat(space.content("m.room.create").path("type").asText()).isEqualTo("m.space");
    assertThat(space.content("m.space.child", room.id()).path("via")).isNotEmpty();
    assertThat(room.content("m.room.join_rules").at("/allow/0/room_id").asText())
        .isEqualTo(space.id());
    assertThat(room.content("m.room.name").path("name").asText()).isEqualTo("Engineering");
    assertThat(room.content("m.room.history_visibility").path("history_visibility").asText())
        .isEqualTo("joined");
    assertThat(room.content("m.room.encryption").has("algorithm")).isTrue();
    assertThat(lead.download(room.content("m.room.avatar").path("url").asText()).isOk()).isTrue();
    assertThat(List.of(room.standing(id("ann")), room.standing(id("bob"))))
        .containsExactly("join 50", "join 0");
    assertThat(
            lead.http()
                .put(
                    "/_matrix/client/v3/rooms/"
                        + Http.segment(room.id())
                        + "/state/m.room.server_acl",
                    "allow: ['*']")
                .isOk())
        .as("an owner has an admin's power")
        .isTrue();
    assertThat(eng.status().path("origin").asText()).isEqualTo("Created");
    assertThat(namespace().kubectl("get", "mxr", "eng").out())
        .containsPattern("MEMBERS +UNLISTED(?s).* 3 +0 +True +Synced");
    assertAtRest(server);

    eng.patchSpec("{joinRule: Invite, parents: []}").awaitSynced();
    assertThat(space.content("m.space.child", room.id())).isEmpty();
    eng.delete().awaitGone();
    assertAtRest(server);
    assertThat(room.standing(id("ann"))).isEqualTo("join 50");
    return room;
  }

  @Test
  void aLostReplyLeavesOneRoom() {
    manage("");
    server.proxy().once(Call.to("POST", "/createRoom"), Fault.forwardThen(Fault.drop()));
    accounts("ann");

    Resource eng = matrixRoom("eng", "members: [{user: '${ns}-ann'}]").awaitSynced();

    assertOneRoom(eng);
  }

  @ParameterizedTest(name = "Synapse has the request before the kill: {0}")
  @ValueSource(booleans = {true, false})
  @OwnOperator
  void aKillLeavesOneRoom(boolean landed) {
    manage("");
    accounts("ann");
    Rule creation =
        server
            .proxy()
            .once(
                Call.to("POST", "/createRoom"),
                landed ? Fault.after(operator()::kill) : Fault.delay());
    Resource eng = matrixRoom("eng", "members: [{user: '${ns}-ann'}]");
    creation.awaitHits(1);
    if (landed) {
      creation.awaitDone();
    }

    operator().restart();
    eng.awaitSynced();
    creation.remove();
    creation.awaitDone();

    assertOneRoom(eng);
  }

  @Test
  void putsNobodyIntoARoomWhoseAliasSomebodyElseTookFirst() {
    manage("takeRoomAdmin: true");
    server.proxy().once(Call.to("POST", "/createRoom"), Fault.before(() -> existing("eng", "")));
    Resource eng = matrixRoom("eng", "members: [{group: eng}]");
    eng.awaitStatus(status -> status.has("roomId"));

    user("ann", "groups: [eng]").awaitSynced();

    assertThat(eng.awaitReason("AdoptionRequired").message()).contains(Synapse.ADMIN);
    assertThat(seen(eng).standing(id("ann"))).isEqualTo("none 0");
  }

  @Test
  void neverCreatesARoomAgainOrOutsideTheManagedOnes() {
    manage("");
    matrixRoom("other", "room: '#other-${ns}:example.org'").awaitReason("RoomNotPermitted");
    matrixRoom("remote", "room: '#${ns}-x:elsewhere.example'").awaitReason("InvalidSpec");
    Resource eng = matrixRoom("eng", "").awaitSynced();

    server
        .admin()
        .http()
        .post("/_matrix/client/v3/rooms/" + Http.segment(seen(eng).id()) + "/leave", "{}")
        .orFail();

    assertThat(eng.awaitReason("RoomNotFound").message()).contains("never re-creates");
    assertThat(server.proxy().calls(Call.to("POST", "/createRoom"))).hasSize(1);
  }

  @Test
  void saysUntilWhenItWaitsAndLiftsItsOwnLimitWhenTold() {
    manage("liftOwnRateLimit: false");
    Rule limit =
        server
            .proxy()
            .always(Call.to("POST", "/createRoom"), Fault.rateLimited(Duration.ofSeconds(3)));

    Resource eng = matrixRoom("eng", "").awaitReason("RateLimited");

    assertThat(eng.message()).containsPattern("until 20\\d\\d-.*liftOwnRateLimit");
    assertThat(synapse().ratelimit(operatorId)).isEmpty();
    limit.remove();
    eng.awaitSynced();
    server.resource().patchSpec("liftOwnRateLimit: true").awaitReason("Connected");
    // Synapse allows ten new rooms, and then one a minute.
    IntStream.range(0, 12)
        .mapToObj(number -> matrixRoom("r" + number, ""))
        .toList()
        .forEach(Resource::awaitSynced);
    server.resource().patchSpec("liftOwnRateLimit: false").awaitReason("Connected");
    assertThat(synapse().ratelimit(operatorId)).isEmpty();
  }

  @Test
  void anOwnerMayHaveALevelInTheServersDefaults() {
    useBossByDefault();

    Resource eng = matrixRoom("eng", "{owners: [boss], members: [{user: '${ns}-ann'}]}");

    assertOneRoom(eng.awaitSynced());
  }

  @Test
  void putsNobodyIntoARoomThatSynapseHasLeftHalfMade() {
    useBossByDefault();
    Resource eng =
        matrixRoom("eng", "{mode: Observe, joinRule: Invite, members: [{user: '${ns}-ann'}]}")
            .awaitReason("Drifted");
    // Synapse fails at the power levels, which must not name a creator.
    Reply half =
        server
            .admin()
            .http()
            .post(
                "/_matrix/client/v3/createRoom",
                ("{room_alias_name: %s, preset: private_chat, creation_content:"
                        + " {additional_creators: ['@boss:example.org'], dev.matrixops.resource:"
                        + " '%s'}}")
                    .formatted(localpart("eng"), eng.json().at("/metadata/uid").asText()));
    assertThat(half.status()).isEqualTo(400);

    eng.patchSpec("mode: Enforce").awaitReason("RoomNotFound");

    assertThat(eng.message()).contains("not finished creating", "delete the alias");
    assertThat(server.proxy().calls(JOIN)).isEmpty();
    synapse()
        .server()
        .admin()
        .delete("/_matrix/client/v3/directory/room/" + Http.segment(alias("eng")))
        .orFail();
    assertThat(seen(eng.awaitSynced()).standing(id("ann"))).isEqualTo("join 0");
  }

  private void useBossByDefault() {
    useSharedSynapse(
        SynapseSetup.standard()
            .withConfig(
                "{default_room_version: '12', default_power_level_content_override: {private_chat:"
                    + " {users: {'@boss:example.org': 100}}}}"));
    manage("");
    synapse().putAccount("@boss:example.org", "{}");
    accounts("ann");
  }

  private void assertOneRoom(Resource eng) {
    assertThat(eng.status().path("origin").asText()).isEqualTo("Created");
    assertThat(
            synapse()
                .get("/v1/users/" + Http.segment(operatorId) + "/joined_rooms")
                .orFail()
                .path("joined_rooms"))
        .hasSize(1);
    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 0");
  }
}
