package dev.matrixops.hack.pod;

import static dev.matrixops.stack.Cluster.OPERATOR;

import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Tools;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The chart with its default values, and its one Pod. */
record Installation(Cluster cluster) {
  /** Installs or upgrades as the manual says, and returns when only the new Pod is left. */
  void apply(Path checkout, String tag) {
    try (Scratch home = Scratch.create()) {
      Command.of(Tools.helm(), "upgrade", "--install", OPERATOR, checkout.resolve("deploy/chart"))
          .with("-n", OPERATOR, "--create-namespace", "--reset-then-reuse-values", "--wait")
          .with("--set-string", "image.repository=" + Images.REPOSITORY + ",image.tag=" + tag)
          .env("KUBECONFIG", cluster.kubeconfig())
          .env("HOME", home.path())
          .atMost(Duration.ofMinutes(10))
          .run()
          .orFail();
    }
    awaitRollout();
  }

  void restart() {
    kubectl("rollout", "restart", "deployment/" + OPERATOR);
    awaitRollout();
  }

  List<Pod> pods() {
    return cluster.client().pods().inNamespace(OPERATOR).list().getItems();
  }

  ContainerStatus container() {
    return pods().get(0).getStatus().getContainerStatuses().get(0);
  }

  Metrics metrics() {
    Http http = new Http("http://" + pods().get(0).getStatus().getPodIP() + ":8080");
    return new Metrics(http.get("/metrics").text());
  }

  double limitMib() {
    var limits = pods().get(0).getSpec().getContainers().get(0).getResources().getLimits();
    return limits.get("memory").getNumericalAmount().doubleValue() / (1 << 20);
  }

  /** The kernel's high-water mark for the container's process. */
  double peakRssMib() {
    return kubectl("exec", "deployment/" + OPERATOR, "--", "cat", "/proc/1/status")
        .lines()
        .filter(line -> line.startsWith("VmHWM:"))
        .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
        .findFirst()
        .orElseThrow();
  }

  /** For a failure's message, since the cluster is gone by the time that anybody reads it. */
  String describe() {
    return cluster.kubectl("get", "pods", "--all-namespaces").run().out()
        + cluster.kubectl("events", "--all-namespaces", "--types=Warning").run().out()
        + cluster
            .kubectl("-n", OPERATOR, "logs", "deployment/" + OPERATOR, "--tail=20")
            .run()
            .out();
  }

  private void awaitRollout() {
    kubectl("rollout", "status", "deployment/" + OPERATOR, "--timeout=8m");
    Wait.atMost(Duration.ofMinutes(2)).until(() -> pods().size() == 1);
  }

  private String kubectl(Object... arguments) {
    return cluster.kubectl("-n", OPERATOR, arguments).atMost(Duration.ofMinutes(10)).run().orFail();
  }
}
