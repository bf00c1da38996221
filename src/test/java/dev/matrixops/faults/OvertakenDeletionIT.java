package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** The finalizer arrives when the API server has already decided not to wait for one. */
class OvertakenDeletionIT extends FaultStory {
  private static final String LIMIT = "{messagesPerSecond: 12, burstCount: 19}";

  @Test
  void removesTheOverrideThatItSetDuringTheDeletion() {
    homeserver(QUIET);
    Resource limit = ratelimit("bot", LIMIT).awaitReason("UserNotFound");

    deleteWhile(limit, () -> createAccountFor(limit));

    limit.awaitGone();
    awaitUpdates(limit, 2);
    assertThat(synapse().ratelimit(id("bot"))).isEmpty();
    assertThat(limit.events("CleanupSkipped")).isEmpty();
  }

  @Test
  void saysSoIfItsOneTryFails() {
    Homeserver server = homeserver(QUIET);
    server.proxy().once(Call.to("DELETE", "override_ratelimit"), Fault.drop());
    Resource limit = ratelimit("bot", LIMIT).awaitReason("UserNotFound");

    deleteWhile(limit, () -> createAccountFor(limit));

    assertThat(limit.awaitEvent("CleanupSkipped").message()).contains(localpart("bot"));
    assertThat(synapse().ratelimit(id("bot"))).isNotEmpty();
  }

  @Test
  void leavesTheOverrideToAnHeir() {
    Homeserver server = homeserver(QUIET);
    Resource limit = ratelimit("bot", LIMIT).awaitReason("UserNotFound");
    Resource heir =
        ratelimit("heir", "{userId: '${ns}-bot', messagesPerSecond: 1, burstCount: 2}")
            .awaitReason("Conflict");

    deleteWhile(limit, () -> createAccountFor(limit));

    assertThat(limit.awaitEvent("CleanupSkipped").message()).contains("Another UserRatelimit");
    heir.awaitSynced();
    assertThat(synapse().ratelimit(id("bot")).path("burst_count").asInt()).isEqualTo(2);
    assertThat(server.proxy().calls(Call.to("DELETE", "override_ratelimit"))).isEmpty();
  }

  @Test
  void locksTheAccount() {
    homeserver(QUIET);
    Resource person = user("person", "locked: false").awaitSynced();

    deleteWhile(person, () -> person.patchSpec("deletionPolicy: Lock").awaitSynced());

    assertThat(person.awaitEvent("Updated").message()).contains("locked");
    assertThat(flag("person", "locked")).isTrue();
  }

  @Test
  void deactivatesNobodyForAResourceThatIsGone() {
    Homeserver server = homeserver(QUIET);
    Resource person = user("person", "").awaitSynced();
    server.proxy().forget();

    deleteWhile(person, () -> person.patchSpec("deletionPolicy: Erase").awaitSynced());

    assertThat(person.awaitEvent("CleanupSkipped").message()).contains(localpart("person"));
    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void runsNoPolicyWhenAPersonRemovesTheFinalizer() {
    Homeserver server = homeserver(QUIET);
    synapse().putAccount(id("bot"), "displayname: Bot");
    Resource limit = ratelimit("bot", LIMIT).awaitSynced();
    server.resource().pause().awaitReason("Paused");
    limit.delete().awaitReason("Paused");

    limit.patch("metadata: {finalizers: null}").awaitGone();
    server.resource().resume().awaitReason("Connected");

    ratelimit("bot", LIMIT).awaitSynced();
    assertThat(server.proxy().writes()).hasSize(1);
    assertThat(limit.events("CleanupSkipped")).isEmpty();
  }

  private void createAccountFor(Resource limit) {
    synapse().putAccount(id("bot"), "displayname: Bot");
    limit.reconcileNow().awaitSynced();
  }

  private void deleteWhile(Resource resource, Runnable meanwhile) {
    AtomicBoolean done = new AtomicBoolean();
    closeAfterwards(
        AdmissionHook.duringDeletion(
            cluster(),
            namespace(),
            () -> {
              if (!done.getAndSet(true)) {
                meanwhile.run();
              }
            }));
    resource.delete();
  }

  private static void awaitUpdates(Resource resource, int count) {
    Wait.untilAsserted(() -> assertThat(resource.events("Updated")).hasSize(count));
  }
}
