package dev.matrixops.drift;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.SynapseSetup;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Guards the request and write counts that the benchmark measures at scale. */
class SweepIT extends Story {
  private static final int USERS = 12;
  private static final Predicate<Call> LIST = call -> call.path().endsWith("/v2/users");
  private static final Predicate<Call> SINGLE = call -> call.path().contains("/v2/users/");

  @Test
  @OwnOperator
  void newUsersCostTwoRequestsAndThreeWritesAndThenNothingEvenAcrossARestart() {
    useOwnSynapse(SynapseSetup.standard());
    Homeserver server = homeserver();
    server.awaitSweeps(1);
    int writesBefore = namespace().operatorWrites().size();

    List<Resource> users =
        IntStream.range(0, USERS).mapToObj(n -> user("u" + n, "displayName: Somebody")).toList();
    users.forEach(user -> user.awaitSynced().awaitEvent("Created"));
    server.awaitSweeps(1);
    assertThat(server.proxy().calls(SINGLE)).hasSize(2 * USERS);
    assertThat(namespace().operatorWrites()).hasSize(writesBefore + 3 * USERS);

    server.proxy().forget();
    operator().restart();
    server.awaitSweeps(2);
    assertThat(server.proxy().calls(SINGLE)).isEmpty();
    assertThat(server.proxy().writes()).isEmpty();
    assertThat(namespace().operatorWrites()).hasSize(writesBefore + 3 * USERS);
    assertThat(server.proxy().calls().size())
        .as("a handshake of three and one page")
        .isLessThanOrEqualTo(4 * (server.proxy().calls(LIST).size() + 2));
  }

  @Test
  void wakesOnlyTheResourceThatDiffersEvenWhenItIsLockedOrDeactivated() {
    Homeserver server = homeserver();
    user("steady", "displayName: Steady").awaitSynced();
    user("locked", "locked: true").awaitSynced();
    Resource gone = user("gone", "displayName: Gone").awaitSynced();
    server.awaitSweeps(1);
    server.proxy().forget();

    synapse().putAccount(id("steady"), "avatar_url: mxc://example.org/unmanaged");
    synapse().deactivate(id("gone"), false);

    gone.awaitReason("AccountDeactivated");
    server.awaitSweeps(2);
    assertThat(server.proxy().calls(SINGLE))
        .isNotEmpty()
        .allMatch(call -> call.path().endsWith(id("gone")));
  }

  @Test
  void aSweepThatFailsHalfWayProvesNothing() {
    Homeserver server = homeserver();
    Resource user = user("bot", "displayName: Bot").awaitSynced();
    server.awaitSweeps(1);
    server.proxy().forget();

    server.proxy().always(LIST, Fault.truncate());
    server.proxy().awaitCalls(3, LIST);

    assertThat(server.resource().events("SweepFailed")).hasSize(1);
    assertThat(server.proxy().calls(SINGLE)).isEmpty();
    assertThat(user.reason()).isEqualTo("Synced");
  }

  @Test
  void aListThatLiesCausesAReadAndNoWrite() {
    Homeserver server = homeserver();
    user("bot", "displayName: Bot").awaitSynced();
    server.proxy().forget();

    server.proxy().always(LIST, Fault.answer(200, "{\"users\": [], \"total\": 0}"));
    server.proxy().awaitCalls(2, SINGLE);

    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void pagesThroughALargeServerAndWarnsOnceOfEachAdminThatNobodyDeclares() {
    useLargeSynapse();
    synapse().registerAdmin("zz-on-the-last-page");
    Homeserver server = homeserver();
    Resource declared = user("declared", "admin: true").awaitSynced();
    server.resource().awaitEvent("UnmanagedAdmin");

    synapse().registerAdmin("intruder");

    JsonNode status =
        server.resource().awaitStatus(it -> it.at("/unmanagedAdmins/count").asInt() == 3);
    assertThat(status.at("/unmanagedAdmins/userIds").valueStream().map(JsonNode::asText))
        .containsExactly(
            "@intruder:example.org",
            "@local-admin:example.org",
            "@zz-on-the-last-page:example.org");
    server.awaitSweeps(2);
    assertThat(server.resource().events("UnmanagedAdmin"))
        .hasSize(2)
        .filteredOn(event -> event.message().contains("@intruder:"))
        .singleElement()
        .matches(
            event -> event.type().equals("Warning") && !event.message().contains("local-admin"));
    assertThat(
            operator()
                .metrics()
                .sum("matrixops_unmanaged_admins", "homeserver", server.metricLabel()))
        .isEqualTo(3);

    synapse().putAccount(id("declared"), "admin: false");
    declared.awaitEvent("DriftCorrected");
  }

  @Test
  void theAdminOfAPausedHomeserverWithTheSameUrlIsNotUnmanaged() {
    useOwnSynapse(SynapseSetup.standard());
    Homeserver server = homeserver();
    Homeserver alias =
        draftHomeserver(namespace(), "alias", synapse(), server.proxy()).apply("").awaitConnected();
    alias.resource().pause().awaitReason("Paused");

    server.awaitSweeps(2);

    assertThat(
            server
                .resource()
                .status()
                .at("/unmanagedAdmins/userIds")
                .valueStream()
                .map(JsonNode::asText))
        .containsExactly("@local-admin:example.org");
  }

  @Test
  void anAccountThatSynapseCannotShowHidesNothingElseFromSingleReads() {
    Homeserver server = homeserverWithASlowList();
    user("broken", "displayName: Broken").awaitSynced();
    Resource other = user("other", "displayName: Other").awaitSynced();

    server
        .proxy()
        .always(Call.to("GET", id("broken")), Fault.answer(500, "{\"errcode\": \"M_UNKNOWN\"}"))
        .awaitHits(1);
    synapse().putAccount(id("other"), "displayname: Drifted");
    synapse().registerAdmin("intruder");

    other.awaitEvent("DriftCorrected");
    server.resource().awaitStatus(it -> it.at("/unmanagedAdmins/count").asInt() == 2);
    assertThat(server.resource().events("SweepFailed")).isEmpty();
  }

  @Test
  void aRateLimitOnSingleReadsIsNotAnsweredByReadingEveryAccount() {
    Homeserver server = homeserverWithASlowList();
    user("bot", "displayName: Bot").awaitSynced();
    server.awaitSweeps(1);

    var limit =
        server
            .proxy()
            .always(
                Call.to("GET", id("bot")),
                Fault.answer(429, "{\"errcode\": \"M_LIMIT_EXCEEDED\"}"));
    limit.awaitHits(1);
    server.proxy().forget();

    server.proxy().awaitCalls(2, SINGLE);
    assertThat(server.proxy().calls(LIST)).isEmpty();
    server.resource().awaitEvent("SweepFailed");
  }

  /** So slow that single reads win even if the machine stalls while they are timed. */
  private Homeserver homeserverWithASlowList() {
    useLargeSynapse();
    Homeserver server = draftHomeserver("default");
    server
        .proxy()
        .once(LIST, Fault.before(() -> LockSupport.parkNanos(Duration.ofSeconds(4).toNanos())));
    return server.apply("").awaitConnected();
  }

  /** More accounts than one page holds. */
  private void useLargeSynapse() {
    useOwnSynapse(SynapseSetup.standard());
    synapse()
        .sql(
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5200) INSERT"
                + " INTO users (name, creation_ts, admin, approved) SELECT '@a' || i ||"
                + " ':example.org', 1, 0, 1 FROM n");
  }
}
