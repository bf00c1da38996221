package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.OpenLdap;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Tools;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MonitoringIT extends ConfinedStory {
  private static final Pattern METRIC = Pattern.compile("\\b(?:matrixops|jvm|process)_\\w+");

  @Test
  void theMetricsAreWellFormedAndAreThoseThatAlertsAndDashboardQuery() {
    OperatorProcess operator = startReplica();
    Homeserver homeserver = connect();
    Resource user = user("bot", "admin: false").awaitSynced();
    synapse().putAccount(id("bot"), "admin: true");
    user.awaitEvent("DriftCorrected");
    OpenLdap ldap = closeAfterwards(OpenLdap.start());
    ldap.restart("access to * by * read");
    ldap.apply(OpenLdap.person(localpart("person"), "Person"));
    apply(
            """
            apiVersion: matrixops.dev/v1alpha1
            kind: MatrixDirectory
            metadata: {name: corp}
            spec: {mode: Observe, ldap: {url: '%s', users: {base: '%s'}}}
            """
                .formatted(ldap.url(), OpenLdap.PEOPLE))
        .awaitReason("Drifted");
    Metrics scrape =
        Wait.forValue(
            operator::metrics,
            metrics ->
                metrics.sum("matrixops_drift_total", "field", "admin", "action", "corrected") == 1
                    && metrics.sum("matrixops_last_sweep_timestamp_seconds") > 0
                    && metrics.sum("matrixops_resources", "reason", "Synced") == 1);

    promtool("check", "metrics").input(scrape.text()).run().orFail();
    assertThat(scrape.text()).doesNotContain(localpart("bot"));
    assertThat(scrape.sum("matrixops_directory_people", "state", "active")).isOne();
    assertThat(scrape.sum("matrixops_homeserver_up", "homeserver", homeserver.metricLabel()))
        .isOne();
    assertThat(Stream.concat(queries("alerts.yaml"), queries("dashboard.json")))
        .isNotEmpty()
        .allSatisfy(
            query ->
                assertThat(METRIC.matcher(query).results().map(MatchResult::group))
                    .as(query)
                    .isNotEmpty()
                    .allMatch(metric -> !scrape.samples(metric).isEmpty()));
  }

  @Test
  void eachWriteToSynapseIsOneAuditLine() {
    OperatorProcess operator = startReplica();
    Homeserver homeserver = connect();

    Resource user = user("bot", "displayName: Private name").awaitSynced();
    synapse().putAccount(id("bot"), "displayname: Changed");
    user.awaitEvent("DriftCorrected");

    List<JsonNode> lines = auditLines(operator);
    assertThat(lines).hasSize(2).hasSameSizeAs(homeserver.proxy().writes());
    for (JsonNode line : lines) {
      assertThat(line.path("resource").asText()).contains(namespace() + "/bot");
      assertThat(line.path("account").asText()).isEqualTo(id("bot"));
      assertThat(line.path("fields").toString()).contains("displayName");
      assertThat(line.path("request").asText()).startsWith("PUT ");
      assertThat(line.toString()).doesNotContain("Private name");
    }
    assertThat(lines).map(line -> line.path("status").asText()).containsExactly("201", "200");
    assertThat(lines).map(line -> line.path("cause").asText()).containsExactly("spec", "drift");
  }

  @Test
  void anOutageOfSynapseShowsInTheMetricsButNotInTheProbes() {
    OperatorProcess operator = startReplica();
    Homeserver homeserver = connect();

    homeserver.proxy().down();
    homeserver.resource().awaitReason("Unreachable");

    Wait.untilAsserted(
        () ->
            assertThat(operator.metrics().samples("matrixops_homeserver_up"))
                .map(Metrics.Sample::value)
                .containsExactly(0.0));
    assertThat(operator.get("/healthz").status()).isEqualTo(200);
    assertThat(operator.get("/readyz").status()).isEqualTo(200);
  }

  private static Stream<String> queries(String file) {
    return Json.of(Io.read(Checkout.file("deploy/chart/files/" + file)))
        .findValuesAsText("expr")
        .stream();
  }

  private static Command promtool(Object... arguments) {
    return Command.of(Tools.go("promtool"), arguments);
  }
}
