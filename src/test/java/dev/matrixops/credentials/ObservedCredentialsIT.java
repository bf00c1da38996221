package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import org.junit.jupiter.api.Test;

class ObservedCredentialsIT extends BotStory {
  @Test
  void createsNoSecretAndSendsNoPassword() {
    Homeserver server = homeserver();
    synapse().register(localpart("bot"), "own-password");

    Resource bot = bot(ON_DEVICE + "mode: Observe");

    assertAtRest(server, bot);
    assertThat(namespace().list("v1", "Secret"))
        .extracting(secret -> secret.at("/metadata/name").asText())
        .containsExactly("default-auth");
    assertThat(server.proxy().writes()).isEmpty();
    assertThat(logsInWith("own-password")).isTrue();
  }

  @Test
  void leavesAnEarlierTokenAloneUntilTheResourceIsDeleted() {
    homeserver();
    Resource bot = bot(MINTED);
    Session token = mounted();

    bot.patchSpec("{mode: Observe, accessToken: null}").awaitSynced();
    assertThat(token.works()).isTrue();

    bot.delete().awaitGone();
    assertThat(token.works()).isFalse();
  }
}
