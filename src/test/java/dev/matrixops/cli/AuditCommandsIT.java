package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** The commands that say who has access, and what a change to it would do. */
class AuditCommandsIT extends Story {
  private static final String MANAGED =
      "{managedRooms: ['#${ns}-*'], liftOwnRateLimit: true, removalLimit: 1}";

  @Test
  void listAnswersAnAuditorsQuestions() {
    useOwnSynapse(SynapseSetup.standard());
    Homeserver server = homeserver();
    user("ann", "{admin: true, userType: bot}").awaitSynced();
    user("bob", "").awaitSynced().patchSpec("offboarded: true").awaitSynced();
    synapse().putAccount("@=sum:example.org", "{}");
    synapse()
        .sql(
            "UPDATE users SET creation_ts = 1000, user_type = ? WHERE name = ?",
            "=1+1\u001b[2J",
            "@=sum:example.org");
    Function<String, JsonNode> list =
        flags ->
            Json.of(
                Cli.through(cluster(), server, "list", "-o", "json", List.of(flags.split(" ")))
                    .run()
                    .orFail());

    assertThat(list.apply("--admins --unmanaged").findValuesAsText("userId"))
        .containsExactly(synapse().server().userId(Synapse.ADMIN));
    assertThat(list.apply("--locked").findValuesAsText("state")).containsExactly("Offboarded");
    assertThat(list.apply("--idle 90d").findValuesAsText("userId"))
        .containsExactly("@=sum:example.org");
    assertThat(Cli.through(cluster(), server, "list").run().orFail())
        .containsPattern(id("ann") + " +Active +true +bot +- +" + namespace().name() + "/ann")
        .doesNotContain("\u001b");
    assertThat(
            Cli.direct(synapse().server().url(), server.admin().token(), "list", "-o", "csv")
                .run()
                .orFail())
        .contains("\"'@=sum:example.org\",\"Active\",\"false\",\"'=1+1\\u001b[2J\"");
    assertThat(
            Cli.direct(
                    synapse().server().url(), server.admin().token(), "list", "--idle", "3 months")
                .run()
                .err())
        .contains("such as 90d");
  }

  @Test
  void inspectSaysWhyEachIsInARoomAndExportDescribesIt() {
    Homeserver server = homeserver(MANAGED);
    Room board =
        Room.create(synapse(), localpart("board"), "{name: 'Board: #1', topic: Money}")
            .admit(server.admin().userId(), 100);
    user("ann", "groups: [board]").awaitSynced();
    user("bob", "rooms: [{room: '%s'}]".formatted(board.alias())).awaitSynced();
    synapse().putAccount(id("outsider"), "{}");
    board.add(id("outsider")).setLevel(id("bob"), 50);

    String exported = Cli.through(cluster(), server, "export", "--matrix-rooms").run().orFail();

    assertThat(Json.documents(exported))
        .singleElement()
        .satisfies(
            room ->
                assertThat(room.at("/spec/members").findValuesAsText("user"))
                    .contains(id("bob"), id("outsider")));
    assertThat(Cli.through(cluster(), server, "plan", "-f", "-").input(exported).run().exitCode())
        .isZero();
    apply(exported).awaitSynced().delete().awaitGone();

    matrixRoom("board", "{adopt: true, members: [{group: board}]}").awaitReason("Drifted");

    assertThat(Cli.through(cluster(), server, "inspect", board.alias()).run().orFail())
        .containsPattern(id("ann") + " +joined +0 +group board")
        .containsPattern(
            id("bob") + " +joined +50 +rooms of MatrixUser .*/bob; nothing says so for the level")
        .containsPattern(id("outsider") + " +joined +0 +nothing says so");
    assertThat(Cli.through(cluster(), server, "inspect", alias("none")).run().exitCode())
        .isEqualTo(1);
  }

  @Test
  void planForetellsRoomsRemovalsAndAnOffboarding() {
    Homeserver server = homeserver(MANAGED);
    String first =
        manifest(
                "MatrixRoom",
                "eng",
                "room: '%s', name: Eng, unlisted: Remove, parents: ['%s'], members: [{group: eng, powerLevel: 10}]"
                    .formatted(alias("eng"), alias("all")))
            + manifest("MatrixRoom", "all", "room: '%s', type: Space".formatted(alias("all")))
            + person("ann", "groups: [eng]")
            + person("bob", "groups: [eng]")
            + person("cy", "rooms: [{room: '%s'}]".formatted(alias("eng")));

    Command.Result creation = plan(server, first);

    assertThat(creation.out())
        .contains(
            "+ create " + alias("eng"),
            "members: " + id("ann") + " joined",
            "members: " + id("bob") + " at level 10",
            "parents: in " + alias("all"),
            "5 to create.");
    assertThat(creation.exitCode()).isEqualTo(1);
    namespace().applyAll(first).forEach(Resource::awaitSynced);
    RoomRecord room = RoomRecord.of(synapse(), namespace().resource("MatrixRoom", "eng"));
    room.awaitStanding(id("bob"), "join 10");
    assertThat(plan(server, first).exitCode()).isZero();

    assertThat(plan(server, person("ann", "groups: []")).out())
        .contains(
            "~ change " + alias("eng"),
            "unlisted: %1$s joined -> %1$s absent".formatted(id("ann")));
    assertThat(plan(server, person("ann", "groups: []") + person("bob", "groups: []")).out())
        .contains("RemovalHeld", id("ann"), id("bob"));
    synapse().putAccount(id("cy"), "password: secret");
    synapse().login(id("cy"), "secret");
    assertThat(plan(server, person("cy", "offboarded: true")).out())
        .contains(
            "locked: false -> true",
            "all sessions ended, and 1 device with its keys deleted  (cannot be undone)",
            "rooms: in %1$s -> not in %1$s".formatted(alias("eng")));
  }

  @Test
  void planFailsForAnAdoptionThatLeavesSomebodyUnlisted() {
    Homeserver server = homeserver(MANAGED);
    synapse().putAccount(id("outsider"), "{}");
    Room ops =
        Room.create(synapse(), localpart("ops"), "")
            .admit(server.admin().userId(), 100)
            .add(id("outsider"));

    Command.Result plan =
        plan(
            server,
            manifest(
                "MatrixRoom",
                "ops",
                "room: '%s', adopt: true, members: []".formatted(ops.alias())));

    assertThat(plan.out()).contains("1 to adopt", id("outsider"));
    assertThat(plan.exitCode()).isEqualTo(1);
  }

  private Command.Result plan(Homeserver server, String manifests) {
    return Cli.through(cluster(), server, "plan", "-f", "-").input(manifests).run();
  }

  private String person(String name, String fields) {
    return manifest("MatrixUser", name, "userId: " + localpart(name) + ", " + fields);
  }

  private static String manifest(String kind, String name, String fields) {
    return "---\napiVersion: matrixops.dev/v1alpha1\nkind: %s\nmetadata: {name: %s}\nspec: {%s}\n"
        .formatted(kind, name, fields);
  }
}
