package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Json;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenSecretIT extends BotStory {
  @Test
  void movesTheSameTokenToARenamedSecret() {
    homeserver();
    Resource bot = bot(MINTED);
    Session token = mounted();

    bot.patchSpec("accessToken: {secretName: renamed}").awaitSynced();

    assertThat(secret("renamed").get("accessToken")).isEqualTo(token.token());
    assertThat(token.works()).isTrue();
    assertThat(secret("token").exists()).isFalse();
    secret("renamed").delete();
    awaitRevoked(List.of(token));
  }

  @Test
  void undoesAnEditAndNeverUsesATokenThatWasPastedIn() {
    homeserver();
    bot(MINTED);
    Session token = mounted();
    Session pasted = synapse().register(localpart("support-lead"), "own-password");

    secret("token").resource().label("team", "platform");
    secret("token").put("accessToken", pasted.token());

    assertThat(awaitSuccessor(pasted).token()).isEqualTo(token.token());
    assertThat(secret("token").resource().json().at("/metadata/labels/team").asText())
        .isEqualTo("platform");
    assertThat(pasted.works()).isTrue();
  }

  @Test
  void stillRevokesTheTokenAfterTheLedgerWasMangled() {
    homeserver();
    Resource bot = bot(MINTED);
    Session token = mounted();

    secret(LEDGER).put("ledger", "{").awaitChange("ledger", "{");
    bot.delete().awaitGone();

    assertThat(token.works()).isFalse();
  }

  @Test
  void putsTheLedgersFinalizerBack() {
    homeserver();
    bot(MINTED);
    Resource ledger = secret(LEDGER).resource();

    ledger.patch("metadata: {finalizers: null}");

    ledger.await("have its finalizer", json -> json.at("/metadata/finalizers").size() == 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"token", LEDGER})
  void revokesAtOnceButIssuesOnlyWhenADeletedSecretIsGone(String name) {
    Homeserver server = homeserver();
    Resource bot = bot(MINTED);
    Session leaked = mounted();
    Resource lingering = secret(name).resource();
    List<String> finalizers = new ArrayList<>(lingering.finalizers());
    finalizers.add("example.org/backup");
    lingering.patch(Json.object("metadata", Json.object("finalizers", finalizers)));

    lingering.delete();

    awaitRevoked(List.of(leaked));
    server.awaitFullChecks(bot, 3);
    assertThat(server.proxy().calls(MINT)).hasSize(1);
    assertThat(bot.awaitReason("SecretNotFound").message()).contains(name, "being deleted");
    lingering.patch("metadata: {finalizers: null}");
    assertThat(awaitSuccessor(leaked).works()).isTrue();
  }

  @Test
  void saysSoWhenAnImmutableSecretCannotTakeTheNextToken() {
    homeserver();
    Resource bot = bot(MINTED);
    Session first = mounted();
    secret("token").resource().patch("immutable: true");

    first.logout();

    assertThat(bot.awaitReason("SecretConflict").message()).contains("immutable");
    secret("token").delete();
    assertThat(awaitSuccessor(first).works()).isTrue();
  }
}
