package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdleDevicesIT extends BotStory {
  private static final String DEHYDRATED =
      "/_matrix/client/unstable/org.matrix.msc3814.v1/dehydrated_device";

  @Test
  void reportsThenDeletesIdleDevicesButNotThoseInUseOrOfUnknownAge() {
    Homeserver server = homeserver();
    synapse().putAccount(id("bot"), "password: own-password");
    Session idle = logIn("IDLE");
    logIn("RECENT");
    synapse().post("/v2/users/" + Http.segment(id("bot")) + "/devices", "device_id: NEW").orFail();
    lastSeen("IDLE", Duration.ofHours(25));
    lastSeen("RECENT", Duration.ofHours(23));

    Resource bot = user("bot", "{mode: Observe, devices: {maxIdle: 24h}}").awaitReason("Drifted");
    assertThat(bot.status().at("/drift/0/field").asText()).isEqualTo("devices");
    assertThat(bot.status().at("/drift/0/actual").asText()).isEqualTo("1 idle device");
    assertThat(synapse().deviceIds(id("bot"))).contains("IDLE");
    assertThat(server.proxy().writes()).isEmpty();

    bot.patchSpec("{mode: Enforce, adopt: true}").awaitSynced();

    assertThat(idle.works()).isFalse();
    assertThat(synapse().deviceIds(id("bot"))).containsExactlyInAnyOrder("RECENT", "NEW");
  }

  @Test
  void sparesTheDeclaredDevice() {
    homeserver();
    Resource bot = bot(ON_DEVICE);
    Session declared = mounted();
    // Seen later than the declared device, so once this one is idle, both are.
    Session other = synapse().login(id("bot"), secret("password").get("password"));
    String otherId = other.deviceId();

    bot.patchSpec("devices: {maxIdle: 1s}");

    Wait.until("the other device to go", () -> !synapse().deviceIds(id("bot")).contains(otherId));
    assertThat(declared.works()).isTrue();
    assertThat(other.works()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {SynapseSetup.NEWEST, SynapseSetup.OLDEST})
  void sparesADehydratedDevice(String version) {
    useSharedSynapse(
        SynapseSetup.standard()
            .withVersion(version)
            .withConfig("experimental_features: {msc2697_enabled: false, msc3814_enabled: true}"));
    homeserver();
    Session phone = synapse().register(localpart("bot"), "own-password");
    dehydrate(phone);
    if (version.equals(SynapseSetup.NEWEST)) {
      // Here the flag must do it. The oldest has none, and never sees such a device in use.
      lastSeen("DRY", Duration.ofDays(365));
    }

    user("bot", "{adopt: true, devices: {maxIdle: 1s}}");

    Wait.untilAsserted(() -> assertThat(synapse().deviceIds(id("bot"))).containsExactly("DRY"));
    assertThat(logIn("NEXT").http().get(DEHYDRATED).orFail().path("device_id").asText())
        .isEqualTo("DRY");
  }

  private void dehydrate(Session session) {
    String device =
        """
        device_id: DRY
        initial_device_display_name: Dehydrated
        device_data: {algorithm: m.dehydration.v1.olm}
        device_keys:
          user_id: "%s"
          device_id: DRY
          algorithms: [m.megolm.v1.aes-sha2]
          keys: {"ed25519:DRY": key}
          signatures: {}
        """;
    session.http().put(DEHYDRATED, device.formatted(id("bot"))).orFail();
  }

  private Session logIn(String device) {
    Reply reply = synapse().tryLogin(id("bot"), "own-password", "device_id: " + device);
    return synapse().session(reply.orFail().path("access_token").asText());
  }

  private void lastSeen(String device, Duration ago) {
    synapse()
        .sql(
            "UPDATE devices SET last_seen = ? WHERE user_id = ? AND device_id = ?",
            Instant.now().minus(ago).toEpochMilli(),
            id("bot"),
            device);
  }
}
