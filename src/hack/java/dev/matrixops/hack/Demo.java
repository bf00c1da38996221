package dev.matrixops.hack;

import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.Console;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Sets the stage for the {@link Tour}. It needs no kubectl, and no controllers of Kubernetes. */
@Command(name = "hack/demo", description = "Shows the operator at work on real servers.")
public final class Demo implements Callable<Integer> {
  @Option(names = "--keep", description = "Leave everything up until Ctrl-C.")
  private boolean keep;

  @Option(
      names = "--kubeconfig",
      paramLabel = "FILE",
      description = "Use the cluster of this file's current context, and start no cluster.")
  private Path kubeconfig;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  public static void main(String[] arguments) {
    // The HTTP clients' idle threads would keep the JVM for another minute.
    System.exit(new CommandLine(new Demo()).execute(arguments));
  }

  @Override
  public Integer call() {
    try {
      if (kubeconfig == null) {
        onLocalCluster();
      } else {
        onBorrowedCluster(
            Path.of(System.getProperty("hack.caller", "")).resolve(kubeconfig).toAbsolutePath());
      }
      return 0;
    } catch (StackFailure | AssertionError | UncheckedIOException e) {
      System.err.println(e.getMessage());
    } catch (KubernetesClientException e) {
      System.err.println(Footprint.explain(e));
    }
    return 1;
  }

  private void onLocalCluster() {
    System.out.println("Starting Kubernetes, Synapse and the operator");
    try (Cluster cluster = Cluster.start()) {
      Footprint footprint = new Footprint(cluster.client(), "matrix");
      footprint.create();
      perform(cluster.client(), cluster.kubeconfig(), footprint.namespace());
    }
  }

  private void onBorrowedCluster(Path file) {
    String namespace = "matrix-demo-" + UUID.randomUUID().toString().substring(0, 8);
    Config config = read(file);
    try (KubernetesClient client = new KubernetesClientBuilder().withConfig(config).build();
        Footprint footprint = new Footprint(client, namespace)) {
      System.out.printf(
          "On %s (context %s) the demo creates, and afterwards removes:%n%s"
              + "Synapse and the operator run on this machine, and use only that namespace.%n",
          config.getMasterUrl(),
          config.getCurrentContext().getName(),
          footprint.describe().indent(2));
      confirm();
      Runtime.getRuntime().addShutdownHook(new Thread(footprint::close));
      footprint.create();
      System.out.println("Starting Synapse and the operator");
      perform(client, file, namespace);
    }
  }

  private void perform(KubernetesClient client, Path file, String namespace) {
    try (Synapse synapse = Synapse.start(SynapseSetup.standard());
        OperatorProcess operator = new OperatorProcess(file, "--watch-namespace", namespace)) {
      // The user's own exceptions may be what keeps their cluster away from a proxy.
      String direct = System.getenv().getOrDefault("no_proxy", "");
      operator.env("NO_PROXY", System.getenv().getOrDefault("NO_PROXY", direct)).start();
      Tour tour = new Tour(client, namespace, synapse, operator);
      tour.tell();
      if (keep) {
        tour.stayUp(file);
      }
    }
  }

  private static Config read(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new StackFailure("The kubeconfig " + file + " does not exist.");
    }
    Config config;
    try {
      config = Config.fromKubeconfig(file.toFile());
    } catch (RuntimeException e) {
      // The parser's message would quote the file, credentials and all.
      throw new StackFailure(file + " is no kubeconfig. Check it with: kubectl config view");
    }
    if (config.getCurrentContext() == null) {
      throw new StackFailure(
          file + " has no current context. Choose one with: kubectl config use-context");
    }
    config.setRequestRetryBackoffLimit(2);
    return config;
  }

  private static void confirm() {
    Console terminal = System.console();
    if (terminal != null
        && !String.valueOf(terminal.readLine("Go on? [y/N] ")).matches("(?i)y(es)?")) {
      throw new StackFailure("Nothing was created.");
    }
  }
}
