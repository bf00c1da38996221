package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Rule;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeletedHomeserverIT extends FaultStory {
  @ParameterizedTest
  @ValueSource(strings = {"/whoami", "/users"})
  void aHomeserverThatIsDeletedDuringARequestLeavesNoMetrics(String path) {
    Homeserver server = homeserver();
    server.awaitSweeps(1);
    assertThat(series(server)).isNotEmpty();
    Rule held = server.proxy().once(call -> call.path().endsWith(path), Fault.delay());
    held.awaitHits(1);

    server.resource().delete().awaitGone();
    // The operator hears of the next homeserver after it has heard of the deletion.
    Homeserver next = draftHomeserver("next").apply("").awaitConnected();
    held.remove();

    held.awaitDone();
    next.awaitSweeps(2);
    assertThat(series(server)).isEmpty();
  }

  private List<String> series(Homeserver server) {
    String label = "homeserver=\"" + server.metricLabel() + "\"";
    return operator().metrics().text().lines().filter(line -> line.contains(label)).toList();
  }
}
