package dev.matrixops.hack.pod;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Postgres;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Tools;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Gets all that needs the network, and then starts itself again where there is none. */
@CommandLine.Command(name = "hack/pod", description = "Runs the chart's Pod on a real kubelet.")
public final class PodCheck implements Callable<Integer> {
  private static final String LAST_RELEASE = "0925eb2";

  @Option(
      names = "--people",
      paramLabel = "N",
      description = "How many people the operator manages. Default: ${DEFAULT-VALUE}.")
  private int people = 10_000;

  @Option(
      names = "--from",
      paramLabel = "COMMIT",
      description = "The release to upgrade from. Default: ${DEFAULT-VALUE}.")
  private String from = LAST_RELEASE;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new PodCheck()).execute(arguments));
  }

  @Override
  public Integer call() {
    try {
      if (people < 1) {
        throw new StackFailure("--people must be 1 or more.");
      }
      Images images = new Images(from);
      install();
      images.build();
      return runIsolated(images);
    } catch (StackFailure | AssertionError | UncheckedIOException e) {
      System.err.println(e.getMessage());
      return 1;
    }
  }

  private static void install() {
    if (!System.getProperty("user.name").equals("root")) {
      throw new StackFailure("Run it as root, which a kubelet needs.");
    }
    for (Object program :
        List.of("containerd", "ctr", "runc", "ip", "curl", Node.CNI + "/bridge")) {
      if (Command.of("sh", "-c", "command -v \"$0\"", program).run().exitCode() != 0) {
        throw new StackFailure(
            program
                + " is missing. On Debian: apt-get install containerd runc"
                + " containernetworking-plugins iproute2 curl");
      }
    }
    Stream.of(
            "etcd",
            "kube-apiserver",
            "kube-controller-manager",
            "kube-scheduler",
            "kubelet",
            "kubectl")
        .forEach(Tools::kubernetes);
    Tools.helm();
    Tools.pip("synapse-" + SynapseSetup.standard().version(), "python");
    // Starting it installs it.
    Postgres.start().close();
  }

  private int runIsolated(Images images) {
    // Killed containers leave their files, and only out here are those no longer mounted.
    try (Scratch temporary = Scratch.create()) {
      Command.of("chmod", "755", temporary.path()).run().orFail();
      var isolate =
          new ProcessBuilder(
              Checkout.file("hack/isolate").toString(),
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "-Djava.io.tmpdir=" + temporary.path(),
              "-cp",
              System.getProperty("java.class.path"),
              Isolated.class.getName(),
              images.earlierTag(),
              Integer.toString(people));
      // The node's addresses are no proxy's business.
      isolate.environment().keySet().removeIf(name -> name.matches("(?i).*_proxy"));
      Process trial = Io.get(isolate.inheritIO()::start);
      Runtime.getRuntime().addShutdownHook(new Thread(trial::destroy));
      return Io.get(trial::waitFor);
    }
  }

  /** No option of hack/pod leads here, since on the machine's own network the node is unguarded. */
  static final class Isolated {
    private Isolated() {}

    public static void main(String[] arguments) {
      int exitCode = 0;
      try (Trial trial = new Trial(new Images(arguments[0]), Integer.parseInt(arguments[1]))) {
        trial.run();
      } catch (RuntimeException | AssertionError e) {
        System.err.println(e instanceof StackFailure ? e.getMessage() : e);
        exitCode = 1;
      }
      System.exit(exitCode);
    }
  }
}
