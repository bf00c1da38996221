package dev.matrixops.hack.pod;

import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Daemon;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import okio.ByteString;

/** What a control plane lacks to run Pods. It is started under hack/isolate, and ends with that. */
final class Node {
  /** It is the address of the Service "kubernetes" too, so that Pods need no kube-proxy. */
  static final String ADDRESS = "10.0.0.1";

  static final String CNI =
      Files.isDirectory(Path.of("/opt/cni/bin")) ? "/opt/cni/bin" : "/usr/lib/cni";

  private static final String SOCKET = "/run/containerd/containerd.sock";
  private static final String CONTAINERD =
      """
      version = 2
      root = "%1$s/containerd"
      disabled_plugins = ["io.containerd.internal.v1.opt"]
      [plugins."io.containerd.grpc.v1.cri"]
        sandbox_image = "%2$s"
        restrict_oom_score_adj = true
        disable_hugetlb_controller = true
        disable_apparmor = true
        cni = {bin_dir = "%3$s", conf_dir = "%1$s"}
      """;
  private static final String NETWORK =
      """
      cniVersion: 1.0.0
      name: pods
      plugins:
        - type: bridge
          bridge: pods
          isDefaultGateway: true
          ipam: {type: host-local, subnet: 10.1.0.0/24}
      """;
  // The disk is the developer's, and however full it is, that should evict nothing.
  // Mounted Secrets are refreshed sooner than by default, so that a token can be short-lived.
  private static final String KUBELET =
      """
      apiVersion: kubelet.config.k8s.io/v1beta1
      kind: KubeletConfiguration
      containerRuntimeEndpoint: unix://%s
      authentication: {anonymous: {enabled: true}, webhook: {enabled: false}}
      authorization: {mode: AlwaysAllow}
      syncFrequency: 10s
      failSwapOn: false
      failCgroupV1: false
      makeIPTablesUtilChains: false
      resolvConf: ""
      volumePluginDir: /var/lib/kubelet/volume-plugins
      imageGCHighThresholdPercent: 100
      evictionHard: {nodefs.available: "0%%", imagefs.available: "0%%"}
      """;

  private final Scratch files = Scratch.create();
  private final Cluster cluster;
  // A process that nothing refers to may lose its standard input, which ends it.
  private final List<Daemon> daemons = new ArrayList<>();

  Node(List<Path> images) {
    Command.of("ip", "address", "add", ADDRESS + "/32", "dev", "lo").run().orFail();
    cluster = Cluster.startForPods(ADDRESS);
    startControllers();
    startContainerd();
    images.forEach(image -> ctr("images", "import", image).run().orFail());
    daemons.add(
        Command.of(Tools.kubernetes("kubelet"), "--kubeconfig", cluster.kubeconfig())
            .with("--config", files.write("kubelet.yaml", KUBELET.formatted(SOCKET)))
            .with("--node-ip", ADDRESS, "--hostname-override=node")
            .start("pod-kubelet")
            .awaitReady(() -> cluster.client().nodes().withName("node").isReady()));
  }

  Cluster cluster() {
    return cluster;
  }

  /** Sends a signal to a container's first process from outside, where it cannot be ignored. */
  void signal(String containerId, String signal) {
    ctr("tasks", "kill", "--signal", signal, containerId.replace("containerd://", ""))
        .run()
        .orFail();
  }

  private void startControllers() {
    String authority = cluster.client().getConfiguration().getCaCertData();
    Path file = files.write("ca.crt", ByteString.decodeBase64(authority).utf8());
    // It creates its folder of plugins, which by default is in the machine's /usr/libexec.
    String plugins = "--flex-volume-plugin-dir=" + files.resolve("volume-plugins");
    daemons.add(controller("kube-controller-manager", "--root-ca-file", file, plugins));
    daemons.add(controller("kube-scheduler"));
  }

  private Daemon controller(String program, Object... flags) {
    return Command.of(Tools.kubernetes(program), "--kubeconfig", cluster.kubeconfig(), flags)
        .with("--leader-elect=false", "--secure-port=0")
        .start("pod-" + program);
  }

  private void startContainerd() {
    files.write("pods.conflist", Json.of(NETWORK));
    Path config =
        files.write("containerd.toml", CONTAINERD.formatted(files.path(), Images.PAUSE, CNI));
    daemons.add(
        Command.of("containerd", "--config", config)
            .start("pod-containerd")
            .awaitReady(() -> ctr("version").run().exitCode() == 0));
  }

  private static Command ctr(Object... arguments) {
    return Command.of("ctr", "--address", SOCKET, "--namespace=k8s.io", arguments);
  }
}
