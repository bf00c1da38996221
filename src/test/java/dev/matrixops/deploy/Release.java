package dev.matrixops.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import java.nio.file.Path;
import java.util.List;

/** The chart in a cluster. No Pod runs there, so a test starts what the Deployment describes. */
record Release(Cluster cluster, String namespace) {
  /** Installs or upgrades. The values are YAML text. */
  Release apply(Chart chart, String values) {
    helm(chart, "upgrade", "--install", Cluster.OPERATOR, chart.source(), "--values", "-")
        .input(values)
        .run()
        .orFail();
    return this;
  }

  void uninstall(Chart chart) {
    helm(chart, "uninstall", Cluster.OPERATOR).run().orFail();
  }

  List<JsonNode> manifests(Chart chart) {
    return Json.documents(helm(chart, "get", "manifest", Cluster.OPERATOR).run().orFail());
  }

  JsonNode get(String kind, String name) {
    return Json.parse(
        cluster.kubectl("-n", namespace, "get", kind, name, "-o", "json").run().orFail());
  }

  JsonNode podSpec() {
    return get("deployment", Cluster.OPERATOR).at("/spec/template/spec");
  }

  List<String> args() {
    return podSpec().at("/containers/0/args").valueStream().map(JsonNode::asText).toList();
  }

  Path kubeconfig() {
    return cluster.kubeconfigOf(namespace, podSpec().path("serviceAccountName").asText());
  }

  /** One replica, not yet started, with the Deployment's flags and ServiceAccount. */
  OperatorProcess replica() {
    return new OperatorProcess(kubeconfig(), args().stream().skip(1).toArray(String[]::new));
  }

  private Command helm(Chart chart, Object... arguments) {
    return chart.helm("-n", namespace, arguments).env("KUBECONFIG", cluster.kubeconfig());
  }
}
