package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.api.Reason;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What deploy/ repeats from elsewhere. The checks that need Helm are in {@link RenderingIT}. */
class ManifestsTest {
  private static final Path CRDS = Path.of("crds");
  private static final Path CHART_CRDS = Path.of("deploy/chart/files/crds");

  @Test
  void theChartHoldsTheCurrentCrds() {
    String[] names = CRDS.toFile().list();
    assertThat(CHART_CRDS.toFile().list()).containsExactlyInAnyOrder(names);
    for (String name : names) {
      assertThat(CHART_CRDS.resolve(name))
          .as("%s is stale; run hack/generate", CHART_CRDS)
          .hasSameTextualContentAs(CRDS.resolve(name));
    }
  }

  @Test
  void theChartHasTheVersionOfTheJar() {
    JsonNode chart = Json.of(Io.read(Path.of("deploy/chart/Chart.yaml")));
    assertThat(Io.read(Path.of("pom.xml")))
        .containsIgnoringWhitespaces(
            "<artifactId>matrix-user-operator</artifactId><version>%s</version>"
                .formatted(chart.path("appVersion").asText()));
  }

  @Test
  void theAlertsNameEveryStalledReasonAndNoOther() {
    String alerts = Io.read(Path.of("deploy/chart/files/alerts.yaml"));
    Stream<String> named =
        Pattern.compile("reason=~?\"([^\"]+)\"")
            .matcher(alerts)
            .results()
            .flatMap(match -> Stream.of(match.group(1).split("\\|")));

    assertThat(named)
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(Reason.values())
                .filter(reason -> reason.state() == Reason.State.STALLED)
                .map(Reason::text)
                .toList());
  }
}
