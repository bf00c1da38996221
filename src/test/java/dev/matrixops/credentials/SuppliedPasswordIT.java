package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Secret;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;

class SuppliedPasswordIT extends BotStory {
  @Test
  void sendsThePasswordWhenItsValueChangesAndLeavesDevicesLoggedIn() {
    Homeserver server = homeserver();
    Secret secret = secret("password").putWatched("password", "first-password");
    Resource bot = bot(SUPPLIED);
    Session phone = synapse().login(id("bot"), "first-password");

    secret.put("note", "another key").resource().label("team", "platform");
    secret.put("password", "first-password\n");
    assertAtRest(server, bot);
    assertThat(server.proxy().calls(SET_PASSWORD)).hasSize(1);

    secret.put("password", "second-password");

    Wait.until("the new password to work", () -> logsInWith("second-password"));
    assertThat(logsInWith("first-password")).isFalse();
    assertThat(phone.works()).isTrue();
  }

  @Test
  void logsDevicesOutOnAChangeWhenAskedTo() {
    homeserver();
    secret("password").put("password", "first-password");
    Resource bot = bot(SUPPLIED);
    Session phone = synapse().login(id("bot"), "first-password");
    bot.patchSpec("password: {logoutDevices: true}").awaitSynced();
    assertThat(phone.works()).isTrue();

    secret("password").put("password", "second-password");

    awaitRevoked(List.of(phone));
    assertThat(logsInWith("second-password")).isTrue();
  }

  @Test
  void sendsThePasswordAgainAfterAReactivation() {
    homeserver();
    secret("password").put("password", "first-password");
    Resource bot = bot(SUPPLIED);
    bot.patchSpec("deactivated: true").awaitSynced();
    assertThat(logsInWith("first-password")).isFalse();

    bot.patchSpec("deactivated: false").awaitSynced();
    assertThat(logsInWith("first-password")).isTrue();

    synapse().deactivate(id("bot"), false);
    Wait.until("the password to work again", () -> logsInWith("first-password"));
  }

  @Test
  void waitsForAMissingSecretKeyOrValueAndClearsNothing() {
    Homeserver server = homeserver();
    synapse().register(localpart("bot"), "own-password");
    Resource bot = user("bot", SUPPLIED + "adopt: true").awaitReason("SecretNotFound");
    assertThat(bot.message()).contains("does not exist");

    secret("password").putWatched("other", "value");
    Wait.untilAsserted(() -> assertThat(bot.message()).contains("no value under the key password"));
    secret("password").put("password", "");
    server.awaitFullChecks(bot, 1);
    assertThat(bot.reason()).isEqualTo("SecretNotFound");
    assertThat(logsInWith("own-password")).isTrue();

    secret("password").put("password", "first-password");
    bot.awaitSynced();
    secret("password").delete();
    bot.awaitReason("SecretNotFound");
    assertThat(logsInWith("first-password")).isTrue();
    assertThat(server.proxy().calls(SET_PASSWORD)).hasSize(1);
  }

  @Test
  void dropsTheNewlineThatEchoLeavesButKeepsSpaces() {
    homeserver();
    secret("password").put("password", " pass wörd \n");

    bot(SUPPLIED);

    assertThat(logsInWith(" pass wörd ")).isTrue();
    assertThat(logsInWith(" pass wörd \n")).isFalse();
  }

  @Test
  void recordsNothingFromWhichAReaderCouldTellThatPasswordsAreEqual() {
    homeserver();
    secret("password").put("password", "first-password");
    String one = bot(SUPPLIED).status().path("passwordFingerprint").asText();
    String other =
        user("twin", SUPPLIED).awaitSynced().status().path("passwordFingerprint").asText();

    assertThat(one).isNotEmpty().isNotEqualTo(other);
    String key = secret("default-fingerprint-key").get("key");
    assertThat(key).hasSize(48);
    assertThat(namespace().resource("MatrixUser", "bot").json().toString()).doesNotContain(key);
  }

  @Test
  void saysSoWhenTheServerHasPasswordsDisabled() {
    useSharedSynapse(SynapseSetup.standard().withoutPasswords());
    homeserver();
    secret("password").put("password", "first-password");

    Resource bot = user("bot", SUPPLIED).awaitReason("Rejected");

    assertThat(bot.message()).contains("passwords are disabled", "remove spec.password");
  }
}
