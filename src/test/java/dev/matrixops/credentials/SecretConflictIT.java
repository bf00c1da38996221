package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Secret;
import dev.matrixops.fixture.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretConflictIT extends BotStory {
  @ParameterizedTest
  @ValueSource(strings = {"password", "token", LEDGER})
  void leavesSomebodyElsesSecretAloneUntilItIsDeleted(String name) {
    Homeserver server = homeserver();
    Secret theirs = secret(name).putWatched("password", "not-the-operators");
    String version = theirs.resource().resourceVersion();

    Resource bot = user("bot", GENERATED + MINTED).awaitReason("SecretConflict");

    assertThat(bot.message()).contains("/" + name);
    assertAtRest(server, bot);
    assertThat(theirs.resource().resourceVersion()).isEqualTo(version);
    assertThat(logsInWith("not-the-operators")).isFalse();

    theirs.delete();
    bot.awaitSynced();
    assertThat(mounted().works()).isTrue();
  }

  @Test
  void doesNotHandOneResourceTheSecretsOfAnother() {
    homeserver();
    bot(GENERATED + MINTED);
    Session token = mounted();

    user("rival", GENERATED + MINTED).awaitReason("SecretConflict").delete().awaitGone();

    assertThat(mounted().token()).isEqualTo(token.token());
    assertThat(synapse().acceptsPassword(id("rival"), secret("password").get("password")))
        .isFalse();
  }

  @Test
  void mintsNothingForASecretThatIsNamedLikeTheLedger() {
    Homeserver server = homeserver();

    Resource bot =
        user("bot", "accessToken: {secretName: " + LEDGER + "}").awaitReason("SecretConflict");

    assertAtRest(server, bot);
    assertThat(server.proxy().calls(MINT)).isEmpty();
  }
}
