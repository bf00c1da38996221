package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A whole homeserver is down, or hangs. */
class OutageIT extends FaultStory {
  /** The Java Operator SDK on its own would give up after five attempts. */
  private static final int MORE_THAN_THE_SDK_TRIES = 6;

  /** With one request at a time, at most two passes are under way when an outage begins. */
  private static final String NARROW = "{maxConcurrentRequests: 1, drift: {fullCheckInterval: 1h}}";

  @Test
  void keepsProbingAHomeserverThatIsDownFromTheStartAndThenCatchesUp() {
    Homeserver server = draftHomeserver("default");
    server.proxy().down();
    server.apply("maxConcurrentRequests: 2").resource().awaitReason("Unreachable");
    List<Resource> users = many(30, name -> user(name, "displayName: Waiting"));
    users.forEach(user -> user.awaitReason("HomeserverNotReady"));

    for (int probes = 1; probes <= MORE_THAN_THE_SDK_TRIES; probes++) {
      int expected = probes;
      Wait.until(expected + " probes", () -> requests(server) >= expected);
    }
    assertThat(requests(server)).isLessThan(12);
    assertThat(complaints()).hasSize(1);
    server.proxy().up();

    users.forEach(Resource::awaitSynced);
    assertThat(server.proxy().writes()).hasSameSizeAs(users);
    assertThat(server.proxy().mostInFlight()).isLessThanOrEqualTo(2);
  }

  @Test
  void spendsAFewRequestsAndLogLinesOnAnOutageWhateverWorkIsPending() {
    Homeserver server = homeserver(NARROW);
    List<Resource> bots = many(16, name -> bot(name, MINTED, ""));
    bots.forEach(Resource::awaitSynced);
    List<Resource> idle = bots.subList(0, 4);
    List<Resource> withdrawn = bots.subList(4, 10);
    List<Resource> deleted = bots.subList(10, 16);

    Rule outage = server.proxy().always(Call.any(), Fault.html(503));
    server.resource().awaitReason("Unreachable");
    int complaintsBefore = complaints().size();
    withdrawn.forEach(bot -> bot.patchSpec("accessToken: null"));
    deleted.forEach(Resource::delete);
    bots.subList(4, 16).forEach(bot -> bot.awaitStatus(status -> true));
    outage.awaitHits(outage.hits() + 1);

    assertThat(server.proxy().calls(Call.to("POST", "/logout"))).isEmpty();
    assertThat(outage.hits()).isLessThan(12);
    assertThat(complaints()).hasSizeLessThanOrEqualTo(complaintsBefore + 2);
    assertThat(idle).filteredOn(bot -> !bot.reason().equals("Synced")).hasSizeLessThanOrEqualTo(2);
    assertThat(deleted).allMatch(bot -> bot.reason().equals("HomeserverNotReady"));

    outage.remove();
    deleted.forEach(Resource::awaitGone);
    withdrawn.forEach(Resource::awaitSynced);
    idle.forEach(this::assertWorks);
    assertThat(strayTokens(server)).isEmpty();
  }

  @Test
  void servesOneHomeserverWhileAnotherHangsWith200ResourcesWaiting() {
    homeserver(QUIET);
    Homeserver stuck = draftHomeserver("stuck").apply(QUIET).awaitConnected();
    Rule hang = stuck.proxy().always(Call.any(), Fault.hang());
    // Leavers without an account, so that catching up costs the shared Synapse one read each.
    List<Resource> waiting =
        many(200, name -> user(name, "{deactivated: true, homeserverRef: {name: stuck}}"));
    hang.awaitHits(1);

    assertWorks(bot("unaffected", MINTED, ""));

    assertThat(hang.hits()).isLessThan(20);
    assertThat(waiting.get(100).reason()).isNotEqualTo("Synced");
    hang.remove();
    waiting.forEach(Resource::awaitSynced);
    assertThat(complaints()).hasSizeLessThan(20);
  }

  private double requests(Homeserver server) {
    return operator()
        .metrics()
        .sum("matrixops_synapse_requests_seconds_count", "homeserver", server.metricLabel());
  }

  private static List<Resource> many(int count, Function<String, Resource> declare) {
    return IntStream.range(0, count).mapToObj(number -> declare.apply("user-" + number)).toList();
  }
}
