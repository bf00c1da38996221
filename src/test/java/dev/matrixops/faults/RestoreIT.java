package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import org.junit.jupiter.api.Test;

/** Resources come back from a backup, with a new UID and no status. */
class RestoreIT extends FaultStory {
  @Test
  void takesUpAnAccountThatMatchesWithoutAWrite() {
    Homeserver server = homeserver(QUIET);
    user("person", "displayName: Person").awaitSynced().delete().awaitGone();
    server.proxy().forget();

    Resource restored = user("person", "displayName: Person").awaitSynced();

    assertThat(restored.status().path("origin").asText()).isEqualTo("Adopted");
    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void asksBeforeItTakesUpABotAndThenKeepsItsPasswordAndToken() {
    Homeserver server = homeserver(QUIET);
    Resource bot = bot("bot", MINTED, "deletionPolicy: Erase").awaitSynced();
    String password = secret("bot-password").get("password");
    String token = secret("bot-token").get("accessToken");
    // The loss of a cluster: the resource goes without any clean-up, and its Secrets are kept.
    bot.pause().awaitReason("Paused");
    namespace().kubectl("delete", "mxu", "bot", "--cascade=orphan", "--wait=false").orFail();
    bot.await("be orphaned", any -> !bot.finalizers().contains("orphan"));
    bot.patch("metadata: {finalizers: null}").awaitGone();
    int writes = server.proxy().writes().size();

    bot("bot", MINTED, "deletionPolicy: Erase").awaitReason("AdoptionRequired");
    assertThat(server.proxy().writes()).hasSize(writes);
    bot.patchSpec("adopt: true").awaitSynced();

    assertThat(synapse().acceptsPassword(id("bot"), password)).isTrue();
    assertThat(secret("bot-token").get("accessToken")).isEqualTo(token);
    assertThat(synapse().session(token).works()).isTrue();
    bot.delete().awaitGone();
    assertThat(IssuedToken.isAlive(synapse(), token)).isFalse();
  }
}
