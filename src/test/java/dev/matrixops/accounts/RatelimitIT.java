package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RatelimitIT extends AccountStory {
  private static final String LIMIT = "{messagesPerSecond: 10, burstCount: 50}";

  @Test
  @Tag(CORE)
  void setsChangesRepairsAndRemovesTheOverride() {
    Homeserver server = homeserver();
    byHand("bot", "");

    Resource limit = ratelimit("bot", LIMIT).awaitSynced();
    assertOverride(10, 50);

    limit.patchSpec("{messagesPerSecond: 0, burstCount: 0}").awaitSynced();
    assertOverride(0, 0);

    synapse().removeRatelimit(id("bot"));
    assertThat(limit.awaitEvent("DriftCorrected").message())
        .contains("messagesPerSecond, burstCount");
    assertOverride(0, 0);

    limit.patchSpec("{messagesPerSecond: 1000000000, burstCount: 1000000000}").awaitSynced();
    assertOverride(1_000_000_000, 1_000_000_000);
    assertAtRest(server);

    limit.delete().awaitGone();
    assertThat(synapse().ratelimit(id("bot"))).isEmpty();
  }

  @Test
  void followsItsMatrixUserWithoutWaitingForASweep() {
    homeserver(NO_CHECKS);
    Resource limit = ratelimit("bot", LIMIT).awaitReason("UserNotFound");

    user("bot", "");

    limit.awaitSynced();
    assertOverride(10, 50);
  }

  @Test
  void followsAMatrixUserThatWasCreatedWhileItWasLooking() {
    Homeserver server = homeserver(NO_CHECKS);
    server
        .proxy()
        .once(
            Call.to("GET", "override_ratelimit"),
            Fault.after(() -> user("bot", "").awaitEvent("Created")));

    ratelimit("bot", LIMIT).awaitSynced();

    assertOverride(10, 50);
  }

  @Test
  void followsAnAccountThatSomebodyElseCreatesAndCanLeaveItsOverride() {
    homeserver("drift: {fullCheckInterval: 1h}");
    Resource limit =
        ratelimit("bot", LIMIT).patchSpec("deletionPolicy: Retain").awaitReason("UserNotFound");
    assertThat(synapse().exists(id("bot"))).isFalse();

    byHand("bot", "");
    limit.awaitSynced().delete().awaitGone();

    assertOverride(10, 50);
  }

  @Test
  void onlyOneResourceSetsOrRemovesTheOverride() {
    homeserver(NO_CHECKS);
    byHand("bot", "");
    Resource first = ratelimit("bot", LIMIT).awaitSynced();
    String rival = "{userId: '${ns}-bot', messagesPerSecond: 1, burstCount: 2}";

    ratelimit("deleted", rival).awaitReason("Conflict").delete().awaitGone();
    assertOverride(10, 50);

    Resource heir = ratelimit("heir", rival).awaitReason("Conflict");
    first.delete().awaitGone();
    heir.awaitSynced();
    assertOverride(1, 2);
  }

  @Test
  void observeListsTheDifferenceAndRemovesNothing() {
    homeserver();
    byHand("bot", "");
    synapse().setRatelimit(id("bot"), 10, 20);

    Resource limit = ratelimit("bot", "{messagesPerSecond: 10, burstCount: 50, mode: Observe}");

    assertThat(limit.awaitReason("Drifted").status().path("drift"))
        .isEqualTo(Json.of("[{field: burstCount, desired: '50', actual: '20'}]"));
    limit.delete().awaitGone();
    assertOverride(10, 20);
  }

  private void assertOverride(int perSecond, int burst) {
    assertThat(synapse().ratelimit(id("bot")))
        .isEqualTo(Json.object("messages_per_second", perSecond, "burst_count", burst));
  }
}
