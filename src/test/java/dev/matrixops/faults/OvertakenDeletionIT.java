package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** The finalizer arrives when the API server has already decided not to wait for one. */
class OvertakenDeletionIT extends FaultStory {
  private static final String LIMIT = "{messagesPerSecond: 12, burstCount: 19}";

  @Test
  void removesTheOverrideThatItSetDuringTheDeletion() {
    homeserver(QUIET);
    Resource limit = ratelimit("bot", LIMIT).awaitReason("UserNotFound");

    deleteWhile(limit, () -> createAccountFor(limit));

    Wait.untilAsserted(() -> assertThat(limit.events("Updated")).hasSize(2));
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
  void removesTheOverrideThoughANamesakeIsThereForAnotherAccount() {
    Homeserver server = homeserver(QUIET);
    synapse().putAccount(id("other"), "displayname: Other");
    Resource limit = ratelimit("bot", LIMIT).awaitReason("UserNotFound");
    Rule write = server.proxy().once(Call.to("POST", id("bot")), Fault.delay());

    deleteWhile(
        limit,
        () -> {
          synapse().putAccount(id("bot"), "displayname: Bot");
          limit.reconcileNow();
          write.awaitHits(1);
        });
    ratelimit("bot", "{userId: '${ns}-other', messagesPerSecond: 1, burstCount: 2}");
    write.remove();

    limit.awaitSynced();
    server.proxy().awaitCalls(1, Call.to("DELETE", id("bot")));
    Wait.untilAsserted(() -> assertThat(synapse().ratelimit(id("bot"))).isEmpty());
    assertThat(synapse().ratelimit(id("other"))).isNotEmpty();
  }

  @Test
  void locksTheAccountThoughItsStatusHadSomethingToClear() {
    Homeserver server = homeserver(QUIET);
    Resource person = user("person", "displayName: Before").awaitSynced();
    server.proxy().always(putOf("person", "displayname"), new LateLimit());

    deleteWhile(
        person,
        () ->
            person
                .patchSpec("{displayName: After, deletionPolicy: Lock}")
                .awaitStatus(status -> status.has("unfinished")));

    Wait.until("the lock", () -> flag("person", "locked"));
  }

  @Test
  void revokesTheToken() {
    Homeserver server = homeserver(QUIET);
    Resource bot = user("bot", "").awaitSynced();

    deleteWhile(bot, () -> bot.patchSpec("accessToken: {secretName: bot-token}").awaitSynced());

    secret("bot-token-ledger").resource().awaitGone();
    assertThat(IssuedToken.seenBy(server.proxy()))
        .isNotEmpty()
        .noneMatch(token -> IssuedToken.isAlive(synapse(), token.value()));
  }

  @Test
  void logsALoginThatWasStillUnanswered() {
    Homeserver server = homeserver(QUIET);
    Resource bot = user("bot", "").awaitSynced();
    Rule login = server.proxy().once(loginOf("bot"), Fault.forwardThen(Fault.hang()));

    deleteWhile(
        bot,
        () -> {
          bot("bot", ON_DEVICE, "");
          login.awaitHits(1);
        });

    Wait.untilAsserted(
        () -> assertThat(complaints()).anyMatch(line -> line.contains("its MatrixUser is gone")));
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
    FutureTask<Void> once = new FutureTask<>(meanwhile, null);
    closeAfterwards(AdmissionHook.duringDeletion(cluster(), namespace(), once));
    resource.delete();
    assertThat(once).succeedsWithin(Duration.ZERO);
    assertThat(resource.exists()).as("Kubernetes waits for the finalizer").isFalse();
  }
}
