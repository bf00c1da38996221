package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Scratch;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class StartUpIT extends AccountStory {
  @Test
  void saysInOneLineThatNoClusterIsConfigured() {
    assertFailsInOneLine(run(), "No Kubernetes cluster is configured", "KUBECONFIG");
  }

  @Test
  void saysInOneLineThatTheKubeconfigIsBrokenWithoutQuotingIt() {
    Path broken = closeAfterwards(Scratch.create()).write("config", "users: [{token: hunter2");

    String line = assertFailsInOneLine(run().env("KUBECONFIG", broken), "cannot be read");

    assertThat(line).doesNotContain("hunter2");
  }

  @Test
  void saysInOneLineThatTheCrdsAreMissingOrTheClusterIsDown() {
    Cluster bare = closeAfterwards(Cluster.start());
    Command run = run().env("KUBECONFIG", bare.kubeconfig());

    assertFailsInOneLine(run, "is not installed", "kubectl apply -f crds/");

    bare.stopApiServer();
    assertFailsInOneLine(run, bare.url(), "cannot be reached");
  }

  @Test
  void saysInOneLineWhichPermissionIsMissing() {
    apply("{apiVersion: v1, kind: ServiceAccount, metadata: {name: powerless}}");
    Path kubeconfig = cluster().kubeconfigOf(namespace().name(), "powerless");

    assertFailsInOneLine(
        run().env("KUBECONFIG", kubeconfig), "No permission to get matrixhomeservers", "RBAC");
  }

  @Test
  void saysInOneLineThatItsPortIsTaken() {
    String taken = URI.create(proxy(synapse()).url()).getAuthority();
    Command run =
        OperatorProcess.jar("run", "--watch-namespace", namespace().name())
            .env("KUBECONFIG", cluster().kubeconfig())
            .env("NO_PROXY", Loopback.HOST)
            .env("MATRIXOPS_HTTP_ADDRESS", taken);

    assertFailsInOneLine(run, "Cannot listen on " + taken, "--http-address");
  }

  @Test
  void prefersAFlagToItsVariable() {
    Command run = run().env("MATRIXOPS_LOG_FORMAT", "json");
    assertThat(Json.parse(run.run().err()).path("level").asText()).isEqualTo("ERROR");

    assertThat(run.with("--log-format", "text").run().err()).matches("\\S+Z ERROR .*\\n");
  }

  @Test
  void refusesALogLevelThatDoesNotExist() {
    Command.Result result = run().env("MATRIXOPS_LOG_LEVEL", "loud").run();

    assertThat(result.exitCode()).isEqualTo(2);
    assertThat(result.err().lines().findFirst().orElseThrow()).contains("--log-level", "loud");
  }

  private static Command run() {
    return OperatorProcess.jar("run", "--http-address", Loopback.HOST + ":" + Loopback.freePort())
        .env("NO_PROXY", Loopback.HOST);
  }

  private static String assertFailsInOneLine(Command command, String... words) {
    Command.Result result = command.run();
    String output = result.out() + result.err();
    assertThat(output).hasLineCount(1).contains(words);
    assertThat(result.exitCode()).isEqualTo(1);
    return output;
  }
}
