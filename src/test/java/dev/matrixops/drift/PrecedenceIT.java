package dev.matrixops.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Wait;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Who waits for whom, when more is applied than Synapse can take at once. */
@OwnOperator
class PrecedenceIT extends Story {
  private static final int BULK = 40;

  @Test
  void aChangeGoesAheadOfTheBacklogThatARestartFinds() {
    Homeserver server = draftHomeserver("default").apply("maxConcurrentRequests: 1");
    var stall = server.proxy().always(readsOf("bulk"), Fault.delay());
    applyBulk();
    operator();
    stall.awaitHits(1);

    user("urgent", "displayName: Urgent");

    assertThat(placeOfUrgent(server, BULK + 1)).isLessThan(8);
  }

  @Test
  void anImportByAnotherToolDoesNotOvertakeAChange() {
    Homeserver server = homeserver("maxConcurrentRequests: 1");
    var stall = server.proxy().always(readsOf("early"), Fault.delay());
    IntStream.range(0, 3).forEach(n -> user("early" + n, "displayName: Early"));
    stall.awaitHits(1);

    namespace()
        .kubectlApply(
            """
            apiVersion: matrixops.dev/v1alpha1
            kind: MatrixUser
            metadata: {name: urgent}
            spec: {userId: "${ns}-urgent"}
            """)
        .orFail();
    applyBulk();

    assertThat(placeOfUrgent(server, 3 + BULK + 1)).isLessThan(12);
  }

  private void applyBulk() {
    IntStream.range(0, BULK).forEach(n -> user("bulk" + n, "displayName: Bulk"));
  }

  private Predicate<Call> readsOf(String prefix) {
    return Call.to("GET", "@" + localpart(prefix));
  }

  /** Lets Synapse answer once all users wait, and returns how many were created before it. */
  private int placeOfUrgent(Homeserver server, int users) {
    Wait.until(
        "the operator to see them all",
        () -> operator().metrics().sum("matrixops_resources", "kind", "MatrixUser") == users);
    server.proxy().heal();
    namespace().resource("MatrixUser", "urgent").awaitSynced();
    return (int)
        server.proxy().awaitCalls(users, Call::isWrite).stream()
            .takeWhile(call -> !call.path().endsWith(id("urgent")))
            .count();
  }
}
