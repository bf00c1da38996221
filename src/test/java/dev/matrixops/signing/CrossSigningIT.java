package dev.matrixops.signing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.keys.RecoveryKey;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Tools;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CrossSigningIT extends SigningStory {
  @ParameterizedTest
  @EnumSource
  void signsTheDeviceWithinASweepAndAgainAfterEachKindOfRotation(Auth auth) {
    Homeserver server = begin(auth, ONLY_SWEEPS);
    Resource bot = bot("bot").awaitSynced();
    assertThat(bot.status().path("crossSigning").asText()).isEqualTo("AwaitingDevice");
    Map<String, String> stored = identity(bot).data();
    assertThat(stored).containsOnlyKeys("userId", "recoveryKey").containsEntry("userId", id("bot"));
    String master = masterKey(bot);

    uploadNewKeys(token(bot));
    awaitSigned(bot);
    server.proxy().forget();
    server.awaitSweeps(2);
    assertThat(server.proxy().calls())
        .noneMatch(
            call ->
                call.path().startsWith("/_matrix/client/v3/keys")
                    || call.path().contains(id("bot")));
    bot.awaitPass();
    assertThat(server.proxy().writes()).isEmpty();

    uploadNewKeys(rotate(bot));
    awaitSigned(bot).awaitEvent("SelfSigningKeyReplaced");

    bot.patchSpec("accessToken: {deviceId: NEXT}").awaitSynced();
    assertThat(bot.status().path("crossSigning").asText()).isEqualTo("AwaitingDevice");
    uploadNewKeys(token(bot));
    awaitSigned(bot);

    assertThat(masterKey(bot)).isNotEmpty().isEqualTo(master);
    assertThat(server.proxy().calls(Call.to("POST", "/device_signing/"))).hasSize(1);
    assertRecoverable(bot);
    bot.delete().awaitGone();
    assertThat(identity(bot).data()).isEqualTo(stored);
    assertThat(identity(bot).resource().json().at("/metadata/ownerReferences")).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void signsNeitherAnotherDeviceNorLaterKeysUnderTheSameToken(Auth auth) {
    Homeserver server = begin(auth, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    Session other = synapse().login(id("bot"), secret("bot-password").get("password"));
    server.proxy().forget();

    uploadNewKeys(other);
    uploadNewKeys(token(bot));

    assertThat(bot.reconcileNow().awaitReason("DeviceKeysChanged").message()).contains("deviceId");
    assertThat(bot.status().path("crossSigning").asText()).isEqualTo("Unsigned");
    // These keys were there before the next token, so that does not vouch for them either.
    Session next = rotate(bot);
    bot.awaitPass();
    assertThat(server.proxy().calls(KEY_WRITE)).isEmpty();
    assertThat(isSigned(id("bot"), "BOT")).isFalse();

    uploadNewKeys(next);
    awaitSigned(bot);
    assertThat(isSigned(id("bot"), other.deviceId())).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void aBotThatCrossSignsItselfRotatesByANewDeviceIdAndCanHandItsIdentityOver(Auth auth) {
    Homeserver server = begin(auth, ONLY_SWEEPS);
    Resource bot = plainBot("bot").awaitSynced();
    String recoveryKey = mautrix(token(bot), null).path("recoveryKey").asText();
    String master = masterKey(bot);

    bot.patchSpec("accessToken: {deviceId: SECOND}").awaitSynced();
    mautrix(token(bot), recoveryKey);
    assertThat(isSigned(id("bot"), "SECOND")).isTrue();

    bot.patchSpec(SIGNING.formatted("bot"));
    awaitConflict(bot, "has no recovery key");
    assertThat(identity(bot).exists()).isFalse();
    identity(bot).put("recoveryKey", recoveryKey.substring(1));
    awaitConflict(bot, "typing error");
    identity(bot).put("recoveryKey", RecoveryKey.random().text().reveal());
    awaitConflict(bot, "does not open");
    identity(bot).put("recoveryKey", recoveryKey + "\n");
    awaitSigned(bot);
    assertThat(server.proxy().calls(KEY_WRITE)).isEmpty();

    uploadNewKeys(rotate(bot));
    awaitSigned(bot);
    assertThat(masterKey(bot)).isEqualTo(master);
  }

  @Test
  void aLostRecoveryKeyIsNotReplacedAndTheBotKeepsItsSignatureAndItsRotation() {
    Homeserver server = begin(Auth.SYNAPSE, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    String backup = identity(bot).get("recoveryKey");
    server.proxy().forget();

    identity(bot).delete();
    awaitConflict(bot, "If it is lost");
    assertThat(isSigned(id("bot"), "BOT")).isTrue();
    uploadNewKeys(rotate(bot));
    bot.awaitPass();
    assertThat(identity(bot).exists()).isFalse();
    assertThat(server.proxy().calls(KEY_WRITE)).isEmpty();

    restoreAsTheManualSays(backup);
    awaitSigned(bot);
  }

  @Test
  void theManualsCommandsAlsoReplaceAWrongRecoveryKey() {
    begin(Auth.SYNAPSE, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    String backup = identity(bot).get("recoveryKey");
    identity(bot).put("recoveryKey", RecoveryKey.random().text().reveal());
    awaitConflict(bot, "does not open");

    restoreAsTheManualSays(backup);

    awaitSigned(bot);
    assertThat(identity(bot).get("userId")).isEqualTo(id("bot"));
  }

  @Test
  void leavesAloneASecretThatIsForSomethingElse() {
    Homeserver server = begin(Auth.SYNAPSE, ONLY_SWEEPS);
    secret("bot-identity").put("other", "value");

    Resource bot = bot("bot").awaitReason("SecretConflict");
    assertThat(identity(bot).data()).containsOnlyKeys("other");
    identity(bot)
        .put("userId", id("other"))
        .put("recoveryKey", RecoveryKey.random().text().reveal());

    bot.awaitStatus(status -> status.toString().contains("another account"));
    assertThat(server.proxy().calls(KEY_WRITE)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void keepsTheMasterKeyThroughALockAndADeactivation(Auth auth) {
    begin(auth, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    String master = masterKey(bot);

    bot.patchSpec("locked: true").awaitSynced();
    assertThat(bot.status().path("crossSigning").asText()).isEqualTo("Signed");
    bot.patchSpec("{locked: false, deactivated: true}").awaitSynced();
    assertThat(bot.status().has("crossSigning")).isFalse();
    bot.patchSpec("deactivated: false").awaitSynced();
    uploadNewKeys(token(bot));

    assertThat(masterKey(awaitSigned(bot))).isEqualTo(master);
    assertRecoverable(bot);
  }

  @Test
  void aRenewalKeepsTheSignatureAndVouchesForNoOtherKeys() {
    Homeserver server = begin(Auth.SYNAPSE, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    // The next token is said to expire, as with Synapse's session_lifetime.
    server
        .proxy()
        .once(
            Call.to("POST", "/v3/login"),
            Fault.rewrite(reply -> Json.merge(reply, Json.of("expires_in_ms: 15000"))));
    Session expiring = rotate(bot);
    uploadNewKeys(expiring);
    awaitSigned(bot);

    secret("bot-token").awaitChange("accessToken", expiring.token());

    awaitSigned(bot);
    uploadNewKeys(token(bot));
    bot.reconcileNow().awaitReason("DeviceKeysChanged");
  }

  @Test
  void isSignedUnderTheSameMasterKeyAfterAMoveToMas() {
    useOwnSynapse(SynapseSetup.standard().withVersion(SynapseSetup.NEWEST));
    Homeserver server = homeserver(ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    String master = masterKey(bot);
    String old = token(bot).token();

    server.resource().pause().awaitReason("Paused");
    synapse().server().moveToMas();
    mas().create(localpart("bot"));
    mas().server().carryOver(localpart("bot"), "BOT", old, false);
    meetAnotherContact();
    server.applyUnder(mas().server(), masProxy().url(), ONLY_SWEEPS).resource().resume();
    secret("bot-token").awaitChange("accessToken", old);

    awaitSigned(bot);
    uploadNewKeys(rotate(bot));
    assertThat(masterKey(awaitSigned(bot))).isEqualTo(master);
  }

  @Tag(CORE)
  @Test
  void saysSoWhenThePasswordForANewSelfSigningKeyIsRefused() {
    begin(Auth.SYNAPSE, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    Session next = rotate(bot);
    synapse().putAccount(id("bot"), "{password: changed-by-hand, logout_devices: false}");
    String stored = next.http().get(selfSigningSecret()).orFail().toString();

    uploadNewKeys(next);

    assertThat(bot.awaitReason("Rejected").message()).contains("refused the password");
    assertThat(next.http().get(selfSigningSecret()).orFail()).hasToString(stored);
    secret("bot-password").delete();
    awaitSigned(bot);
  }

  @Test
  void aResourceThatObservesReportsAMissingIdentityAndMakesNone() {
    Homeserver server = begin(Auth.SYNAPSE, ONLY_SWEEPS);
    person("bot");

    Resource bot =
        user("bot", (ON_DEVICE + SIGNING).formatted("bot") + "mode: Observe")
            .awaitReason("Drifted");

    assertThat(bot.status().path("drift").findValuesAsText("field"))
        .containsExactly("crossSigning");
    assertThat(server.proxy().writes()).isEmpty();
    assertThat(identity(bot).exists()).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void aNewDeviceIdEndsTheOldTokenWhileKeysCannotBeRead(Auth auth) {
    Homeserver server = begin(auth, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    Session old = token(bot);
    server.proxy().always(Call.to("POST", "/keys/query"), Fault.html(502));

    bot.patchSpec("accessToken: {deviceId: NEXT}").awaitReason("Unreachable");

    assertThat(token(bot).deviceId()).isEqualTo("NEXT");
    bot.await("end the old token", any -> !old.works());
    uploadNewKeys(token(bot));
    server.proxy().heal();
    awaitSigned(bot.reconcileNow());
  }

  /** Under MAS, a replacement would also let that token replace the master key. */
  @Test
  void theTokenAloneCannotBringAboutANewSelfSigningKey() {
    Homeserver server = begin(Auth.MAS, ONLY_SWEEPS);
    Resource bot = signedBot("bot");
    Http asBot = token(bot).http();
    server.proxy().forget();

    asBot.put(selfSigningSecret(), Json.object()).orFail();
    bot.awaitPass();
    JsonNode query = Json.object("device_keys", Json.object(id("bot"), List.of()));
    JsonNode keys = asBot.post("/_matrix/client/v3/keys/query", query).orFail();
    JsonNode altered =
        Json.merge(
            keys.path("device_keys").path(id("bot")).path("BOT"), Json.of("algorithms: [other]"));
    asBot.post("/_matrix/client/v3/keys/upload", Json.object("device_keys", altered)).orFail();
    bot.awaitPass();

    assertThat(server.proxy().calls(KEY_WRITE))
        .map(Call::path)
        .containsExactly(selfSigningSecret());
    assertThat(bot.reason()).isEqualTo("DeviceKeysChanged");
  }

  private void restoreAsTheManualSays(String recoveryKey) {
    String commands =
        Io.read(Checkout.file("docs/cross-signing.md"))
            .split("## `CrossSigningConflict`")[1]
            .split("```(sh)?")[1]
            .replace(
                "kubectl -n matrix", Tools.kubernetes("kubectl") + " -n " + namespace().name());
    Scratch folder = closeAfterwards(Scratch.create());
    folder.write("recovery-key.txt", recoveryKey + "\n");
    Command.of("bash", "-euo", "pipefail", "-c", commands)
        .in(folder.path())
        .env("KUBECONFIG", cluster().kubeconfig())
        .env("KUBECACHEDIR", folder.resolve("cache"))
        .run()
        .orFail();
  }

  private String selfSigningSecret() {
    return "/_matrix/client/v3/user/" + id("bot") + "/account_data/m.cross_signing.self_signing";
  }

  private static void awaitConflict(Resource bot, String words) {
    bot.awaitStatus(status -> status.toString().contains(words));
    assertThat(bot.reason()).isEqualTo("CrossSigningConflict");
  }
}
