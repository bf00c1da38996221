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
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Helm and kustomize make of the files, without a cluster. */
class RenderingIT {
  @TempDir Path scratch;
  private Chart chart;

  @BeforeEach
  void findTheChart() {
    chart = Chart.inCheckout(scratch);
  }

  @Test
  void thePlainManifestsAreTheChartsDefaults() {
    List<JsonNode> committed = Json.documents(Io.read(Checkout.file("deploy/operator.yaml")));

    assertThat(committed.subList(1, committed.size()))
        .as("deploy/operator.yaml is stale; run hack/generate")
        .isEqualTo(render("installCRDs=false"));
  }

  @Test
  void theChartPassesHelmsLinter() {
    assertThat(chart.helm("lint", "--strict", chart.source()).run().orFail()).contains("0 chart");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "replica=2                | replica",
        "image.repo=x             | repo",
        "serviceAccount.name=x    | /serviceAccount",
        "extraArgs=--flag         | /extraArgs",
        "extraArgs={--log-level=debug} | use log.format or log.level",
        "commonLabels.team=1       | /commonLabels/team",
        "log.format=xml           | /log/format",
        "watchNamespaces={Team_A} | /watchNamespaces/0",
        "homeserver.enabled=true  | url",
        "homeserver.enabled=true,homeserver.spec.url=u,homeserver.spec.auth=a,watchNamespaces={x}"
            + " | is not watched",
      })
  void aWrongValueIsRefusedByName(String values, String complaint) {
    Command.Result result = chart.template("--set", values);

    assertThat(result.exitCode()).isNotZero();
    assertThat(result.err()).contains(complaint);
  }

  @Test
  void aKubernetesThatIsTooOldForTheCrdsIsRefused() {
    assertThat(chart.template("--kube-version=1.27.16").err()).contains("requires kubeVersion");
    assertThat(chart.template("--kube-version=1.28.0-gke.1").orFail()).contains("Deployment");
  }

  @Test
  void everyObjectHasTheCommonLabelsUnlessItSetsThemItself() {
    String everything =
        "replicas=2,networkPolicy.enabled=true,serviceMonitor.enabled=true,dashboard.enabled=true,"
            + "prometheusRule.enabled=true,prometheusRule.labels.team=own,commonLabels.team=chat,"
            + "homeserver.enabled=true,homeserver.spec.url=u,homeserver.spec.auth=a";

    for (String scope : List.of("", ",watchNamespaces={matrix-user-operator}")) {
      assertThat(render(everything + scope))
          .filteredOn(object -> !object.at("/metadata/labels/team").asText().equals("chat"))
          .map(
              object ->
                  object.path("kind").asText() + " " + object.at("/metadata/labels/team").asText())
          .containsExactly("PrometheusRule own");
    }
  }

  /** That is what {@code helm upgrade --reuse-values} gives a newer chart. */
  @Test
  void theValuesThatTheFirstReleaseLackedMayBeAbsent() {
    String absent =
        "commonLabels=null,serviceAccount=null,extraArgs=null,extraVolumes=null,"
            + "extraVolumeMounts=null,topologySpreadConstraints=null";

    assertThat(render(absent)).isEqualTo(render("replicas=1"));
  }

  @Test
  void theMonitoringObjectsCarryTheFilesUnchanged() {
    List<JsonNode> all = render("prometheusRule.enabled=true,dashboard.enabled=true");

    assertThat(only("PrometheusRule", all).path("spec")).isEqualTo(Json.of(file("alerts.yaml")));
    assertThat(Json.parse(only("ConfigMap", all).at("/data/matrix-user-operator.json").asText()))
        .isEqualTo(Json.parse(file("dashboard.json")));
  }

  @Test
  void theServiceMonitorFindsTheServiceAndItsPort() {
    List<JsonNode> all = render("serviceMonitor.enabled=true,serviceMonitor.labels.team=chat");
    JsonNode monitor = only("ServiceMonitor", all);
    JsonNode service = only("Service", all);

    assertThat(monitor.at("/metadata/labels/team").asText()).isEqualTo("chat");
    assertThat(service.at("/metadata/labels").properties())
        .containsAll(monitor.at("/spec/selector/matchLabels").properties());
    assertThat(monitor.at("/spec/endpoints/0/port")).isEqualTo(service.at("/spec/ports/0/name"));
  }

  @Test
  void anOverlaySetsTheImage() {
    List<JsonNode> all =
        kustomize(
            """
            resources: [%s]
            images: [{name: registry.example.org/matrix-user-operator, newName: own}]
            """,
            "deploy");

    assertThat(only("Deployment", all).findValue("image").asText()).startsWith("own:");
  }

  @Test
  void theArgoComponentAddsTheScriptForEachKind() {
    Io.write(
        scratch.resolve("argocd.yaml"),
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: argocd-cm}, data: {url: kept}}");

    List<JsonNode> all =
        kustomize("{resources: [argocd.yaml], components: [%s]}", "examples/gitops/argocd/health");

    String key = "resource.customizations.health.matrixops.dev_";
    String script = Io.read(Checkout.file("examples/gitops/argocd/health/health.lua"));
    JsonNode config = only("ConfigMap", all);
    assertThat(config.at("/metadata/name").asText()).isEqualTo("argocd-cm");
    assertThat(config.path("data").path("url").asText()).isEqualTo("kept");
    for (String kind :
        List.of(
            "MatrixDirectory", "MatrixHomeserver", "MatrixRoom", "MatrixUser", "UserRatelimit")) {
      assertThat(config.path("data").path(key + kind).asText()).isEqualTo(script);
    }
  }

  private List<JsonNode> render(String values) {
    return Json.documents(chart.template("--set", values).orFail());
  }

  private List<JsonNode> kustomize(String kustomization, String folder) {
    Path relative = Io.get(scratch::toRealPath).relativize(Checkout.file(folder));
    Io.write(scratch.resolve("kustomization.yaml"), kustomization.formatted(relative));
    return Json.documents(
        Command.of(Tools.kubernetes("kubectl"), "kustomize", scratch).run().orFail());
  }

  private static String file(String name) {
    return Io.read(Checkout.file("deploy/chart/files/" + name));
  }

  private static JsonNode only(String kind, List<JsonNode> all) {
    List<JsonNode> found =
        all.stream().filter(object -> object.path("kind").asText().equals(kind)).toList();
    assertThat(found).as(kind).hasSize(1);
    return found.get(0);
  }
}
