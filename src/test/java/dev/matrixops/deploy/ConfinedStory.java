package dev.matrixops.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A story whose operator comes from the chart, confined to the story's own namespace. */
@OwnOperator
abstract class ConfinedStory extends Story {
  Chart chart;
  Release release;

  @BeforeEach
  final void installTheChart(@TempDir Path home) {
    chart = Chart.inCheckout(home);
    String own = namespace().name();
    release =
        new Release(cluster(), own)
            .apply(chart, "{installCRDs: false, watchNamespaces: [%s]}".formatted(own));
  }

  final OperatorProcess startReplica() {
    return closeAfterwards(release.replica()).start();
  }

  /** Unlike {@link #homeserver}, this starts no operator. */
  final Homeserver connect() {
    return draftHomeserver("default").apply("").awaitConnected();
  }

  static List<JsonNode> auditLines(OperatorProcess operator) {
    return operator
        .log()
        .lines()
        .map(Json::parse)
        .filter(line -> line.path("logger").asText().equals("audit"))
        .toList();
  }
}
