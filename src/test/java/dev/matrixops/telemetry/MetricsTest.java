package dev.matrixops.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.api.Name;
import dev.matrixops.synapse.Exchange;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class MetricsTest {
  private static final Name MAIN = new Name("matrix", "main");
  private static final Name OTHER = new Name("matrix", "other");

  private final Metrics metrics = new Metrics();

  @Test
  void aHomeserverThatComesBackHasItsRequestsCountedAnew() {
    List.of(MAIN, MAIN, OTHER).forEach(homeserver -> metrics.request(homeserver, answered(200)));

    metrics.forget(MAIN);

    assertThat(counts()).containsExactly(count(OTHER, 200, 1));

    metrics.request(MAIN, answered(200));
    metrics.request(MAIN, answered(404));
    metrics.request(OTHER, answered(200));

    assertThat(counts())
        .containsExactlyInAnyOrder(count(MAIN, 200, 1), count(MAIN, 404, 1), count(OTHER, 200, 2));
  }

  private List<String> counts() {
    return metrics
        .scrape()
        .lines()
        .filter(line -> line.contains("requests_seconds_count"))
        .toList();
  }

  private static String count(Name homeserver, int status, int requests) {
    String labels = "{endpoint=\"/users\",homeserver=\"%s\",method=\"GET\",status=\"%d\"}";
    return "matrixops_synapse_requests_seconds_count"
        + labels.formatted(homeserver, status)
        + " "
        + requests;
  }

  private static Exchange answered(int status) {
    return new Exchange("GET", "/users", "", List.of(), OptionalInt.of(status), Duration.ZERO);
  }
}
