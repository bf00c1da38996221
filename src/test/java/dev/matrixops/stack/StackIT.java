package dev.matrixops.stack;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class StackIT {
  @Test
  void theApiServerKeepsItsDataAndItsAddressAcrossARestart() {
    List<ProcessHandle> processes;
    Path kubeconfig;
    try (Cluster cluster = Cluster.start().startControllers()) {
      kubeconfig = cluster.kubeconfig();
      cluster.kubectl("create", "configmap", "kept").run().orFail();

      cluster.stopApiServer();
      assertThat(cluster.kubectl("get", "configmap", "kept").run().exitCode()).isNotZero();
      cluster.startApiServer();

      assertThat(cluster.kubectl("get", "configmap", "kept").run().exitCode()).isZero();
      processes = childrenNaming(kubeconfig.getParent());
    }
    assertThat(processes).isNotEmpty().noneMatch(ProcessHandle::isAlive);
    assertThat(kubeconfig).doesNotExist();
  }

  @Test
  void synapseKeepsItsDataAndItsAddressAcrossARestart() {
    try (Synapse synapse = Synapse.start(SynapseSetup.standard())) {
      Http bot = new Http(synapse.url(), synapse.register("deploy-bot", "password", false));

      synapse.stop();
      synapse.start();

      assertThat(bot.get("/_matrix/client/v3/account/whoami").status()).isEqualTo(200);
      assertThat(bot.get("/_synapse/admin/v1/server_version").text()).contains(synapse.version());
      assertThat(synapse.sql("SELECT name FROM users WHERE admin = ?", 1).findValuesAsText("name"))
          .containsExactly(synapse.userId(Synapse.ADMIN));
    }
  }

  @Test
  void nothingOutlivesAJvmThatIsKilled() {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    try (Scratch temporary = Scratch.create();
        Daemon jvm =
            Command.of(java, "-Djava.io.tmpdir=" + temporary.path())
                .with("-cp", System.getProperty("java.class.path"), Doomed.class.getName())
                .start("doomed-" + temporary.path().getFileName())) {
      jvm.awaitReady(() -> Io.read(jvm.log()).contains("started"));
      List<ProcessHandle> processes =
          ProcessHandle.of(jvm.pid()).orElseThrow().descendants().toList();
      assertThat(processes).anyMatch(process -> commandLine(process).contains("etcd"));
      assertThat(temporary.path()).isNotEmptyDirectory();

      jvm.kill();

      // A zombie that a container's init never reaps counts as alive, but has no command line.
      Wait.untilAsserted(() -> assertThat(processes).allMatch(left -> commandLine(left).isEmpty()));
      assertThat(temporary.path()).isEmptyDirectory();
    }
  }

  private static List<ProcessHandle> childrenNaming(Path folder) {
    return ProcessHandle.current()
        .children()
        .filter(process -> commandLine(process).contains(folder.toString()))
        .toList();
  }

  private static String commandLine(ProcessHandle process) {
    return process.info().commandLine().orElse("");
  }

  /** Starts a server and never stops it. */
  static final class Doomed {
    public static void main(String[] arguments) {
      Daemon etcd =
          Command.of(Tools.kubernetes("etcd"), "--data-dir", Scratch.create().resolve("data"))
              .with("--listen-client-urls", Loopback.url(Loopback.freePort()))
              .with("--advertise-client-urls", Loopback.url(Loopback.freePort()))
              .with("--listen-peer-urls", Loopback.url(Loopback.freePort()))
              .start("doomed-etcd-" + ProcessHandle.current().pid());
      etcd.awaitReady(() -> Io.read(etcd.log()).contains("ready to serve"));
      System.out.println("started");
      etcd.awaitExit();
    }
  }
}
