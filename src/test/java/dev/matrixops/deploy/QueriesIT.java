package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Tools;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The PromQL that ships, judged by promtool. {@link MonitoringIT} checks the metrics' names. */
class QueriesIT {
  @Test
  void everyAlertFiresWhenItShouldAndNotBefore() {
    Path tests = Checkout.file("deploy/alerts.test.yaml");
    JsonNode alerts = Json.of(Io.read(Checkout.file("deploy/chart/files/alerts.yaml")));

    Command.of(Tools.go("promtool"), "test", "rules", tests).run().orFail();

    assertThat(Json.of(Io.read(tests)).findValuesAsText("alertname"))
        .containsAll(alerts.findValuesAsText("alert"));
  }

  @Test
  void everyQueryOfTheDashboardParses(@TempDir Path folder) {
    JsonNode dashboard = Json.parse(Io.read(Checkout.file("deploy/chart/files/dashboard.json")));
    var rules =
        dashboard.findValuesAsText("expr").stream()
            .map(query -> query.replace("$__rate_interval", "5m"))
            .map(query -> Json.object("record", "panel", "expr", query))
            .toList();
    JsonNode file = Json.object("groups", List.of(Json.object("name", "panels", "rules", rules)));

    Command.Result result =
        Command.of(Tools.go("promtool"), "check", "rules", "--lint=none")
            .with(Io.write(folder.resolve("rules.json"), file))
            .run();

    assertThat(result.orFail()).contains(dashboard.path("panels").size() + " rules found");
  }
}
