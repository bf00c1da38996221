package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two real jars with the chart's flags. The tests print the times that the manual quotes. */
class FailoverIT extends ConfinedStory {
  private OperatorProcess leader;
  private OperatorProcess standby;
  private Homeserver homeserver;

  @BeforeEach
  void startTwoReplicas() {
    leader = startReplica();
    homeserver = connect();
    standby = startReplica();
  }

  @Test
  void aStandbyIsReadyAndSilentUntilTheLeaderStops() {
    user("first", "displayName: First").awaitSynced();
    assertThat(standby.get("/readyz").status()).isEqualTo(200);
    assertThat(standby.metrics().text()).contains("jvm_memory").doesNotContain("matrixops_");
    assertThat(auditLines(standby)).isEmpty();
    assertThat(homeserver.proxy().writes()).hasSameSizeAs(auditLines(leader));
    String holder = holder();

    Instant signalled = Instant.now();
    assertThat(leader.stop()).isZero();

    // fabric8 releases a lease by cutting its duration to one second, and leaves the holder's name.
    boolean released = lease().path("leaseDurationSeconds").asInt() == 1;
    assertThat(released || !holder().equals(holder)).as("released or taken over").isTrue();
    awaitTheStandbysWork("SIGTERM", signalled);
  }

  @Test
  void theLeaderFinishesItsWriteBeforeItHandsOver() {
    Rule slowWrite = homeserver.proxy().once(Call.to("PUT", id("slow")), Fault.delay());
    Resource user = user("slow", "displayName: Slow");
    slowWrite.awaitHits(1);
    String holder = holder();

    leader.signal("TERM");
    awaitRenewals(2);
    assertThat(holder()).isEqualTo(holder);
    slowWrite.remove();

    assertThat(leader.awaitExit()).isZero();
    assertThat(user.reason()).isEqualTo("Synced");
    assertThat(auditLines(leader)).map(line -> line.path("status").asText()).containsExactly("201");
    assertThat(homeserver.proxy().writes()).hasSize(1);
  }

  @Test
  void theStandbyTakesOverFromAKilledLeader() {
    Instant signalled = Instant.now();
    leader.kill();

    awaitTheStandbysWork("SIGKILL", signalled);
  }

  @Test
  void aLeaderThatCannotRenewIsGoneBeforeItsLeaseEnds() {
    Instant cut = Instant.now();
    namespace().kubectl("delete", "rolebinding", Cluster.OPERATOR + "-lease").orFail();

    assertThat(leader.awaitExit()).isOne();

    JsonNode lease = lease();
    Instant renewed = Instant.parse(lease.path("renewTime").asText());
    assertThat(Instant.now())
        .isBefore(renewed.plusSeconds(lease.path("leaseDurationSeconds").asLong()));
    report("Exit without renewal", cut);
    assertThat(standby.get("/healthz").status()).isEqualTo(200);
  }

  @Test
  void aLeaderThatWakesAfterLosingItsLeaseWritesNothing() {
    leader.signal("STOP");
    String holder = holder();
    // The new leader's write is held back, so the old one wakes to work that is still undone.
    Rule busy = homeserver.proxy().once(Call.to("PUT", id("contested")), Fault.delay());
    Resource user = user("contested", "displayName: Contested");
    busy.awaitHits(1);
    assertThat(holder()).isNotEqualTo(holder);

    leader.signal("CONT");

    assertThat(leader.awaitExit()).isOne();
    assertThat(homeserver.proxy().writes()).hasSize(1);
    busy.remove();
    user.awaitSynced();
  }

  private void awaitTheStandbysWork(String after, Instant since) {
    user("second", "displayName: Second").awaitSynced();
    report("Account Ready after " + after, since);
    assertThat(synapse().exists(id("second"))).isTrue();
    assertThat(auditLines(standby)).isNotEmpty();
  }

  private void awaitRenewals(int count) {
    for (int i = 0; i < count; i++) {
      JsonNode last = lease().path("renewTime");
      Wait.until("a renewal of the lease", () -> !lease().path("renewTime").equals(last));
    }
  }

  private String holder() {
    return lease().path("holderIdentity").asText();
  }

  private JsonNode lease() {
    return namespace()
        .resource("coordination.k8s.io/v1", "Lease", Cluster.OPERATOR)
        .json()
        .path("spec");
  }

  private static void report(String what, Instant since) {
    System.out.printf("%s: %d ms%n", what, Duration.between(since, Instant.now()).toMillis());
  }
}
