package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Test;

class AnnotationsIT extends AccountStory {
  @Test
  void aPausedResourceWritesNothingUntilItIsResumed() {
    Homeserver server = homeserver();
    Resource bot = user("bot", "{admin: false, deletionPolicy: Lock}").awaitSynced();

    bot.pause().awaitReason("Paused");
    assertThat(bot.status().path("conditions").findValuesAsText("status"))
        .containsExactly("Unknown");
    byHand("bot", "admin: true");
    assertAtRest(server);

    bot.resume().awaitSynced();
    assertThat(flags("bot")).isEmpty();

    bot.pause().delete().awaitReason("Paused");
    assertThat(flags("bot")).isEmpty();
    bot.resume().awaitGone();
    assertThat(flags("bot")).containsExactly("locked");
  }

  @Test
  void aPausedHomeserverStopsAllItsResources() {
    Homeserver server = homeserver(NO_CHECKS);
    Resource bot = user("bot", "").awaitSynced();
    server.proxy().forget();

    server.resource().pause().awaitReason("Paused");
    List<Resource> waiting =
        List.of(
            bot.awaitReason("Paused").patchSpec("locked: true"),
            user("new", ""),
            ratelimit("bot", "{messagesPerSecond: 1, burstCount: 2}"));
    waiting.forEach(resource -> resource.awaitReason("Paused"));
    assertThat(bot.message()).contains("MatrixHomeserver");
    assertThat(server.proxy().writes()).isEmpty();

    server.resource().resume();

    waiting.forEach(Resource::awaitSynced);
    assertThat(flags("bot")).containsExactly("locked");
  }

  @Test
  void aRequestOnTheResourceOrItsHomeserverForcesAFullCheck() {
    Homeserver server = homeserver(NO_CHECKS);
    Resource bot = user("bot", "suspended: false").awaitSynced();

    for (Resource asked : List.of(bot, server.resource())) {
      synapse().suspend(id("bot"), true);

      asked.reconcileNow().awaitStatus(status -> status.has("lastHandledReconcileAt"));

      Wait.untilAsserted(() -> assertThat(flags("bot")).isEmpty());
    }
  }
}
