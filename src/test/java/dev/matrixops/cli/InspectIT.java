package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InspectIT extends Story {
  @Test
  void itShowsEverySectionAndTheResourceThatManagesTheAccount() {
    Homeserver homeserver = homeserver();
    Session person = synapse().register(localpart("lead"), "password");
    user("lead", "{adopt: true, threepids: [{medium: email, address: '${ns}-lead@example.org'}]}")
        .awaitSynced();
    synapse().putAccount(id("lead"), Map.of("displayname", "Caf\u00e9\u009b2J"));
    synapse().setRatelimit(id("lead"), 5, 9);
    String room = person.createRoom();
    String upload = person.upload("text");
    synapse()
        .sql(
            """
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 600)
            INSERT INTO local_media_repository (media_id, media_type, media_length, created_ts, user_id)
            SELECT ? || i, 'text/plain', 1, i, ? FROM n
            """,
            localpart("upload"),
            id("lead"));
    person
        .http()
        .put(
            "/_matrix/client/v3/user/"
                + Http.segment(id("lead"))
                + "/account_data/org.example.note",
            "text: private")
        .orFail();
    JsonNode pusher =
        Json.of(
            "{kind: http, app_id: org.example.app, app_display_name: App, device_display_name:"
                + " Phone, pushkey: private, lang: en, data: {url:"
                + " 'http://127.0.0.1:1/_matrix/push/v1/notify'}}");
    person.http().post("/_matrix/client/v3/pushers/set", pusher).orFail();

    String out =
        Cli.through(
                cluster(),
                homeserver,
                "inspect",
                "--email",
                localpart("LEAD") + "@Example.ORG",
                "-o",
                "json")
            .run()
            .orFail();

    JsonNode json = Json.parse(out);
    assertThat(out).doesNotContain("private", "\u009b");
    assertThat(json.path("userId").asText()).isEqualTo(id("lead"));
    assertThat(json.at("/account/displayName").asText()).isEqualTo("Caf\u00e9\u009b2J");
    assertThat(json.at("/identities/0/kind").asText()).isEqualTo("email");
    assertThat(json.path("ratelimit")).isEqualTo(Json.of("{messagesPerSecond: 5, burstCount: 9}"));
    assertThat(json.at("/devices/0/deviceId").asText()).isEqualTo(person.deviceId());
    assertThat(json.at("/sessions/0/ip").asText()).isEqualTo("127.0.0.1");
    assertThat(json.at("/rooms/0/roomId").asText()).isEqualTo(room);
    assertThat(json.at("/pushers/0/appId").asText()).isEqualTo("org.example.app");
    assertThat(json.path("media").findValuesAsText("uri")).hasSize(601).startsWith(upload);
    assertThat(json.path("accountData").findValuesAsText("type")).contains("org.example.note");
    assertThat(json.at("/resources/0"))
        .isEqualTo(
            Json.object(
                "kind",
                "MatrixUser",
                "namespace",
                namespace().name(),
                "name",
                "lead",
                "manages",
                true,
                "reason",
                "Synced"));
    assertThat(json.path("unavailable")).isEmpty();
  }

  @Test
  void aSectionThatTheServerLacksIsNotedAndTheRestStillPrints() {
    Session person = synapse().register(localpart("lead"), "password");
    person
        .http()
        .put(
            "/_matrix/client/v3/user/"
                + Http.segment(id("lead"))
                + "/account_data/org.example.note",
            "text: asked for")
        .orFail();
    FaultProxy proxy = proxy(synapse());
    proxy.always(
        Call.to("GET", "/media"), Fault.matrixError(404, "M_UNRECOGNIZED", "Unrecognized request"));

    String out =
        inspect(proxy.url(), id("lead"), "--only", "media,account-data", "--account-data-content")
            .orFail();

    assertThat(out)
        .contains("Media\n  not available: ", "{\"text\":\"asked for\"}")
        .doesNotContain("Devices");
    assertThat(proxy.writes()).isEmpty();
  }

  @Test
  void itFindsAnAccountByNumberOrExternalIdAndSaysWhenThereIsNone() {
    String link = localpart("a/b=c");
    synapse()
        .putAccount(
            id("lead"),
            Map.of(
                "threepids", Json.of("[{medium: msisdn, address: '447700900556'}]"),
                "external_ids", Json.of("[{auth_provider: oidc, external_id: '" + link + "'}]")));
    String url = synapse().server().url();

    assertThat(inspect(url, "--msisdn", "+44 7700-900556").orFail())
        .startsWith(id("lead"))
        .contains(link);
    assertThat(inspect(url, "--external-id", "oidc=" + link, "--only", "account").orFail())
        .startsWith(id("lead"));
    assertThat(inspect(url, localpart("nobody")).exitCode()).isEqualTo(1);
  }

  private Command.Result inspect(String url, Object... arguments) {
    return Cli.direct(url, synapse().server().admin().token(), "inspect", arguments).run();
  }
}
