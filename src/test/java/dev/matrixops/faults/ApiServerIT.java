package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnCluster;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** Kubernetes itself fails. */
class ApiServerIT extends FaultStory {
  @Test
  @OwnCluster
  void finishesAPassThatARestartCutsAndCatchesUpFromAVersionThatIsTooOld() {
    Homeserver server = homeserver(QUIET);
    Resource edited = user("edited", "displayName: Before").awaitSynced();
    Resource leaver = user("leaver", "deletionPolicy: Lock").awaitSynced();
    Resource replaced = user("replaced", "").awaitSynced();
    Resource spared = user("spared", "deletionPolicy: Lock").awaitSynced();

    // The token arrives when there is nowhere to store it.
    server.proxy().once(loginOf("bot"), Fault.after(cluster()::stopApiServer));
    Resource bot = bot("bot", MINTED, "");
    server.proxy().awaitCalls(1, Call.to("POST", "/logout"));
    assertThat(operator().get("/healthz").isOk()).isTrue();
    cluster().startApiServer();
    assertWorks(bot);
    assertThat(strayTokens(server)).isEmpty();
    edited.patchSpec("displayName: Between").awaitSynced();

    // An API server keeps no history from before its start.
    operator().signal("STOP");
    restartApiServer();
    edited.patchSpec("displayName: After");
    String missed = edited.resourceVersion();
    leaver.delete();
    spared.delete().patch("metadata: {finalizers: null}");
    replaced.delete();
    user("replaced", "userId: ${ns}-successor");
    secret("bot-token").delete();
    restartApiServer();
    Wait.untilAsserted(() -> assertThat(watchFrom(missed)).contains("too old resource version"));
    operator().signal("CONT");

    edited.awaitSynced();
    leaver.awaitGone();
    replaced.awaitSynced();
    secret("bot-token").await("accessToken");
    assertThat(displayName("edited")).isEqualTo("After");
    assertThat(flag("leaver", "locked")).isTrue();
    assertThat(spared.awaitEvent("CleanupSkipped").message()).contains("did not see it go");
    assertThat(flag("spared", "locked")).isFalse();
    assertThat(synapse().exists(id("successor"))).isTrue();
    assertWorks(bot);
    assertThat(strayTokens(server)).isEmpty();
    assertThat(operator().get("/healthz").isOk()).isTrue();
  }

  @Test
  void backsOffAndWritesNothingToSynapseWhileItsClaimCannotBeStored() {
    Homeserver server = homeserver();
    AtomicBoolean refusing = new AtomicBoolean(true);
    closeAfterwards(AdmissionHook.onOperator(cluster(), namespace(), any -> !refusing.get()));

    Resource person = user("person", "displayName: Person");
    server.proxy().awaitCalls(1, Call.to("GET", id("person")));
    server.awaitSweeps(7);

    assertThat(server.proxy().calls(Call.to("GET", id("person")))).hasSizeLessThan(10);
    assertThat(server.proxy().writes()).isEmpty();
    Wait.untilAsserted(
        () -> assertThat(complaints()).anyMatch(line -> line.contains("Kubernetes failed")));
    refusing.set(false);
    person.awaitSynced();
  }

  private void restartApiServer() {
    cluster().stopApiServer();
    cluster().startApiServer();
  }

  private String watchFrom(String version) {
    String query = "?watch=true&timeoutSeconds=1&resourceVersion=" + version;
    return String.valueOf(
        cluster()
            .kubectl("get", "--raw", "/apis/matrixops.dev/v1alpha1/matrixusers" + query)
            .run());
  }
}
