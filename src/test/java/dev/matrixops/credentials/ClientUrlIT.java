package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The client URL is for bots to read. The operator works with the homeserver's url alone. */
class ClientUrlIT extends BotStory {
  private FaultProxy forBots;

  @BeforeEach
  void openAnotherWayToSynapse() {
    forBots = proxy(synapse());
  }

  @AfterEach
  void theOperatorSentNothingThere() {
    assertThat(forBots.calls()).isEmpty();
  }

  @Test
  void aChangeRewritesTheSecretsAtOnceAndLeavesTheTokensAlone() {
    Homeserver server = homeserver(QUIET);
    bot(ON_DEVICE);
    user("minted", "accessToken: {secretName: minted}").awaitSynced();
    Session device = withKeys(mounted());
    Map<String, Map<String, String>> before =
        Map.of("token", secret("token").data(), "minted", secret("minted").data());
    String url = server.proxy().url();
    server.proxy().forget();

    server.resource().patchSpec(Map.of("clientUrl", forBots.url() + "/"));

    for (String name : before.keySet()) {
      assertThat(secret(name).awaitChange("homeserverUrl", url)).isEqualTo(forBots.url());
      assertThat(secret(name).get("issuerUrl")).isEqualTo(url);
    }

    server.resource().patchSpec("clientUrl: null");

    before.forEach(
        (name, data) -> {
          secret(name).awaitChange("homeserverUrl", forBots.url());
          assertThat(secret(name).data()).isEqualTo(data);
        });
    assertThat(server.proxy().writes()).isEmpty();
    assertThat(device.hasKeys()).isTrue();
  }

  @Test
  void nothingIsWrittenAtRest() {
    Homeserver server = homeserver(Map.of("clientUrl", forBots.url()));
    Resource bot = bot(MINTED);

    assertThat(secret("token").get("homeserverUrl")).isEqualTo(forBots.url());
    assertAtRest(server, bot);
  }

  @Test
  @OwnOperator
  void aTokenIsRevokedWhereItWasIssuedAfterTheLedgerAndTheHomeserverAreLost() {
    Homeserver server = homeserver(Map.of("clientUrl", forBots.url()));
    Resource bot = bot(MINTED);
    Session token = mounted();
    operator().stop();

    secret(LEDGER).resource().patch("metadata: {finalizers: null}").delete().awaitGone();
    server.resource().delete().awaitGone();
    bot.delete();
    operator().start();

    bot.awaitGone();
    assertThat(token.works()).isFalse();
  }
}
