package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import okio.ByteString;
import org.junit.jupiter.api.Test;

/** What a pass has just given is not taken away for a state that the account has left. */
class NewTokenIT extends RoomStory {
  @Test
  void aReactivatedBotKeepsItsFirstToken() {
    manage(NO_CHECKS);
    Resource bot =
        user(
                "bot",
                "{password: {generate: {secretName: password}}, accessToken: {secretName: token,"
                    + " deviceId: BOT}}")
            .awaitSynced();
    bot.patchSpec("deactivated: true").awaitSynced();
    server.proxy().forget();

    bot.patchSpec("deactivated: false").awaitSynced();

    assertThat(server.proxy().writes()).noneMatch(call -> call.path().contains("/logout"));
    assertThat(synapse().session(secret("token").get("accessToken")).works()).isTrue();
  }

  @Test
  void aTokenThatComesWithAShadowBanStays() {
    manage(NO_CHECKS);
    Resource bot = user("bot", "").awaitSynced();

    bot.patchSpec("{shadowBanned: true, accessToken: {secretName: token, ttl: 1h}}").awaitSynced();

    assertThat(server.proxy().writes()).noneMatch(call -> call.path().contains("/logout"));
    assertThat(synapse().session(secret("token").get("accessToken")).works()).isTrue();
  }

  @Test
  void anInitialAvatarIsSetThoughItsFirstUploadFails() {
    manage(NO_CHECKS);
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {logo.png: '%s'}}"
            .formatted(ByteString.decodeHex("89504e470d0a1a0a00").base64()));
    Rule failure = server.proxy().once(Call.to("POST", "/upload"), Fault.html(504));

    Resource ann =
        user(
            "ann", "{initialOnly: [avatar], avatar: {configMapRef: {name: logos, key: logo.png}}}");
    failure.awaitDone();
    ann.awaitSynced();

    assertThat(account("ann").path("avatar_url").asText()).startsWith("mxc://");
  }
}
