package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExportIT extends Story {
  private static final List<String> DISPLAY_NAMES =
      List.of(
          "y",
          "1e3",
          "0123",
          " padded ",
          "a: b # c",
          "two\n---\nlines",
          "\"\\'",
          "\u001b\u0085\u2028\ufeff.",
          "Caf\u00e9 \ud83e\udd16",
          "x".repeat(300));

  @Test
  void aServerIsTakenOverWithoutAWrite() {
    Homeserver homeserver = homeserver("protectedLocalparts: ['*-protected']");
    for (int i = 0; i < DISPLAY_NAMES.size(); i++) {
      synapse().putAccount(id("name" + i), Map.of("displayname", DISPLAY_NAMES.get(i)));
    }
    synapse()
        .putAccount(
            id("a/b+c"),
            """
            admin: true
            avatar_url: https://example.org/a.png
            threepids: [{medium: msisdn, address: '+44 7700 900555'}]
            external_ids: [{auth_provider: oidc, external_id: '0777'}]
            """);
    synapse().setRatelimit(id("a/b+c"), 0, 0);
    synapse().setRatelimit(id("name0"), 5, 0);
    synapse().putAccount(id("name1"), "locked: true");
    synapse().suspend(id("name2"), true);
    synapse().shadowBan(id("name3"), true);
    Stream.of("a_b_c", "leaver", "protected").forEach(name -> synapse().putAccount(id(name), ""));
    synapse().deactivate(id("leaver"), true);
    Path folder = closeAfterwards(Scratch.create()).resolve("accounts");

    Command.Result export =
        Cli.through(
                cluster(),
                homeserver,
                "export",
                "--name",
                localpart("*"),
                "--mode",
                "Enforce",
                "-d",
                folder)
            .run();
    Command.Result plan = Cli.through(cluster(), homeserver, "plan", "-f", folder).run();
    namespace().kubectl("apply", "-f", folder).orFail();

    assertThat(export.exitCode()).as(export.err()).isZero();
    assertThat(export.err())
        .contains("avatarUrl is left out", "displayName is left out", "rate limit is left out");
    assertThat(folder.toFile().list()).hasSize(DISPLAY_NAMES.size() + 3);
    assertThat(plan.exitCode()).as(plan.out() + plan.err()).isZero();
    assertThat(namespace().all("MatrixUser"))
        .hasSize(DISPLAY_NAMES.size() + 3)
        .allSatisfy(Resource::awaitSynced);
    assertThat(namespace().all("UserRatelimit")).hasSize(1).allSatisfy(Resource::awaitSynced);
    for (int i = 0; i < DISPLAY_NAMES.size() - 1; i++) {
      assertThat(
              namespace()
                  .resource("MatrixUser", localpart("name" + i))
                  .json()
                  .at("/spec/displayName")
                  .asText())
          .isEqualTo(DISPLAY_NAMES.get(i).strip());
    }
    assertThat(homeserver.proxy().writes()).isEmpty();
  }

  @Test
  void itLeavesOutWhatNoResourceMayManageAndObeysTheFilters() {
    Session own = synapse().registerAdmin(localpart("own"));
    synapse().registerBridgeUser(localpart("bridged"));
    Stream.of("guest", "leaver").forEach(name -> synapse().putAccount(id(name), "user_type: bot"));
    synapse().sql("UPDATE users SET is_guest = 1 WHERE name = ?", id("guest"));
    synapse().deactivate(id("leaver"), false);
    synapse().putAccount(id("bot"), "{user_type: bot, password: hunter2}");
    synapse().putAccount(id("admin"), "{user_type: bot, admin: true}");
    synapse().putAccount(id("person"), "");

    String all = export(own).run().orFail();
    String bots =
        export(own).with("--user-type", "bot", "--no-admins", "--no-deactivated").run().orFail();

    assertThat(userIds(all)).containsExactly(id("admin"), id("bot"), id("leaver"), id("person"));
    assertThat(all)
        .contains("mode: Observe")
        .doesNotContain("Enforce", "password", "namespace", own.token());
    assertThat(userIds(bots)).containsExactly(id("bot"));
  }

  @Test
  void itWritesOverNoResourceThatEnforcesOrThatItCouldNotReplace() {
    Homeserver homeserver = homeserver();
    synapse().putAccount(id("watched"), "");
    synapse().putAccount(id("free"), "");
    user(localpart("bot"), Map.of("userId", id("bot"), "deletionPolicy", "Lock")).awaitSynced();
    user(localpart("watched"), Map.of("userId", localpart("watched"), "mode", "Observe"))
        .awaitSynced();

    String yaml =
        Cli.through(cluster(), homeserver, "export", "--name", localpart("*")).run().orFail();

    assertThat(userIds(yaml)).containsExactly(id("free"));
  }

  private Command export(Session admin) {
    return Cli.direct(
        synapse().server().url(), admin.token(), "export", "--name", "*" + localpart("*"));
  }

  private static List<String> userIds(String yaml) {
    return Json.documents(yaml).stream()
        .map(document -> document.at("/spec/userId").asText())
        .toList();
  }
}
