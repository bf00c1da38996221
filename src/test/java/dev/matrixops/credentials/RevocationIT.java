package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test has two live tokens, since a replaced one must end with the current one. */
class RevocationIT extends BotStory {
  @ParameterizedTest
  @ValueSource(strings = {"token", LEDGER})
  void deletingASecretRevokesTheTokensAndIssuesAnother(String name) {
    homeserver("drift: {fullCheckInterval: 1h}");
    List<Session> leaked = twoLiveTokens(bot(MINTED));

    secret(name).delete();

    assertThat(awaitSuccessor(leaked.get(1)).works()).isTrue();
    assertThat(leaked).noneMatch(Session::works);
  }

  @Test
  void removingTheFieldRevokesTheTokensAndLeavesNothingBehind() {
    homeserver();
    Resource bot = bot(MINTED);
    List<Session> tokens = twoLiveTokens(bot);

    bot.patchSpec("accessToken: null").awaitSynced();

    assertThat(tokens).noneMatch(Session::works);
    assertThat(secret("token").exists()).isFalse();
    assertThat(secret(LEDGER).exists()).isFalse();
    Wait.untilAsserted(() -> assertThat(bot.finalizers()).isEmpty());
  }

  @Test
  void deletingTheResourceRevokesTheTokensEvenOfALockedAccount() {
    homeserver();
    Resource bot = bot(MINTED);
    List<Session> tokens = twoLiveTokens(bot);
    bot.patchSpec("locked: true").awaitSynced();

    bot.delete().awaitGone();

    synapse().putAccount(id("bot"), "locked: false");
    assertThat(tokens).noneMatch(Session::works);
    assertThat(secret("token").exists()).isFalse();
    assertThat(secret(LEDGER).exists()).isFalse();
  }

  @Test
  void deletingTheResourceEndsItsDeviceAndNoOther() {
    homeserver();
    Resource bot = bot(ON_DEVICE);
    Session token = mounted();
    Session phone = synapse().login(id("bot"), secret("password").get("password"));

    bot.delete().awaitGone();

    assertThat(token.works()).isFalse();
    assertThat(phone.works()).isTrue();
  }

  @Test
  void removingTheFinalizerByHandOnlyDelaysTheRevocation() {
    homeserver();
    Resource bot = bot(MINTED);
    List<Session> tokens = twoLiveTokens(bot);
    bot.pause().awaitReason("Paused");

    bot.delete().patch("metadata: {finalizers: null}").awaitGone();

    awaitRevoked(tokens);
    secret(LEDGER).resource().awaitGone();
  }

  @Test
  void deactivatingByTheSpecRevokesTheTokens() {
    homeserver();
    Resource bot = bot(MINTED);
    List<Session> tokens = twoLiveTokens(bot);

    bot.patchSpec("deactivated: true").awaitSynced();

    assertThat(tokens).noneMatch(Session::works);
    assertThat(secret("token").exists()).isFalse();
  }

  @Test
  void aDeactivationByAnybodyRevokesTheTokensAtTheNextSweep() {
    homeserver("drift: {fullCheckInterval: 1h}");
    Resource bot = bot(MINTED);
    List<Session> tokens = twoLiveTokens(bot);

    synapse().deactivate(id("bot"), false);

    bot.awaitReason("AccountDeactivated");
    assertThat(tokens).noneMatch(Session::works);
    assertThat(secret("token").exists()).isFalse();
  }

  @Test
  void aDeactivationRevokesTheTokensEvenIfTheSpecUndoesIt() {
    homeserver();
    Resource bot = bot(MINTED + "deactivated: false");
    List<Session> tokens = twoLiveTokens(bot);

    synapse().deactivate(id("bot"), false);

    bot.awaitEvent("DriftCorrected");
    assertThat(tokens).noneMatch(Session::works);
    assertThat(mounted().works()).isTrue();
  }
}
