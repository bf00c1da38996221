package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Daemon;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Tools;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** API Priority and Fairness turns the operator's first lists away. */
class BusyApiServerIT {
  /** In the order in which the operator lists them, one for each way that it has to watch. */
  private static final List<String> LISTED = List.of("namespaces", "secrets", "matrixrooms");

  /** A request of any other sort is given up after three. */
  private static final int REFUSALS = 4;

  /** Even a level without seats serves one request at a time. */
  private static final String CROWDED =
      """
      apiVersion: flowcontrol.apiserver.k8s.io/v1
      kind: PriorityLevelConfiguration
      metadata: {name: crowded}
      spec:
        type: Limited
        limited: {nominalConcurrencyShares: 0, borrowingLimitPercent: 0, limitResponse: {type: Reject}}
      """;

  private static final String FLOW =
      """
      apiVersion: flowcontrol.apiserver.k8s.io/v1
      kind: FlowSchema
      metadata: {name: %1$s-%2$s}
      spec:
        matchingPrecedence: 100
        priorityLevelConfiguration: {name: crowded}
        rules:
          - subjects: [{kind: ServiceAccount, serviceAccount: {namespace: %3$s, name: %3$s}}]
            resourceRules:
              - {verbs: [%1$s], apiGroups: ["*"], resources: [%2$s], clusterScope: true, namespaces: ["*"]}
      """;

  private final Scratch files = Scratch.create();
  private final Cluster cluster = Cluster.start("--request-timeout=10m").install();

  @AfterEach
  void stopTheCluster() {
    cluster.close();
    files.close();
  }

  @Test
  void startsOnceItsListsAreServed() {
    cluster.client().resource(CROWDED).create();
    LISTED.forEach(resource -> cluster.client().resource(flow("list", resource)).create());

    try (Daemon upload = takeTheSeat();
        OperatorProcess operator = cluster.operator().launch()) {
      for (String resource : LISTED) {
        Wait.until(
            "the list of " + resource + " to be refused",
            () -> refusals(resource) >= REFUSALS || !operator.isAlive());
        assertThat(operator.isAlive()).as(() -> operator.tail("")).isTrue();
        assertThat(operator.get("/readyz").isOk()).isFalse();
        assertThat(operator.get("/healthz").isOk()).isTrue();
        cluster.client().resource(flow("list", resource)).delete();
      }

      operator.awaitReady();
      assertThat(upload.isAlive()).isTrue();
      assertThat(operator.log()).doesNotContain("ERROR");
    }
  }

  /** Starts an upload that never ends. */
  private Daemon takeTheSeat() {
    cluster.client().resource(flow("create", "secrets")).create();
    cluster.kubectl("wait", "--for=condition=Dangling=False", "flowschema", "--all").run().orFail();
    Daemon upload =
        Command.of("sh", "-c", "mkfifo body && exec \"$0\" create --raw \"$1\" -f - 0<>body")
            .in(files.path())
            .with(Tools.kubernetes("kubectl"), "/api/v1/namespaces/default/secrets")
            .env("KUBECONFIG", cluster.kubeconfigOf(Cluster.OPERATOR, Cluster.OPERATOR))
            .start("endless-upload");
    Wait.until(
        "the upload to have the seat",
        () -> count("current_executing_requests", "create-secrets") == 1);
    return upload;
  }

  private static String flow(String verb, String resource) {
    return FLOW.formatted(verb, resource, Cluster.OPERATOR);
  }

  private double refusals(String resource) {
    return count("rejected_requests_total", "list-" + resource);
  }

  private double count(String metric, String flow) {
    return cluster.metrics().sum("apiserver_flowcontrol_" + metric, "flow_schema", flow);
  }
}
