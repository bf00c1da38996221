package dev.matrixops.cli;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.cluster.Clients;
import dev.matrixops.cluster.ClusterException;
import dev.matrixops.cluster.Election;
import dev.matrixops.cluster.Preflight;
import dev.matrixops.cluster.Tenure;
import dev.matrixops.controller.MatrixOperator;
import dev.matrixops.telemetry.Logging;
import dev.matrixops.telemetry.Probes;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.OperatorException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** Runs the operator until it is told to stop. */
@Command(
    name = "run",
    description = "Run the operator. It finds its cluster as kubectl does.",
    sortOptions = false,
    footer = {
      "",
      "Each option is also an environment variable, such as MATRIXOPS_LOG_LEVEL.",
      "",
      "Examples:",
      "  matrix-user-operator run",
      "  matrix-user-operator run --watch-namespace matrix --leader-elect"
    })
final class RunCommand implements Callable<Integer> {
  /** Just under the 30 seconds that Kubernetes waits before it kills a Pod. */
  private static final Duration GRACE = Duration.ofSeconds(25);

  private static final Duration LEASE_CHECK = Duration.ofMillis(250);

  @Option(
      names = "--http-address",
      paramLabel = "HOST:PORT",
      converter = HostAndPort.class,
      defaultValue = "${env:MATRIXOPS_HTTP_ADDRESS:-127.0.0.1:8080}",
      description = "Where /healthz, /readyz and /metrics are served (default: 127.0.0.1:8080).")
  private InetSocketAddress httpAddress = new InetSocketAddress(0);

  @Option(
      names = "--watch-namespace",
      paramLabel = "NS",
      split = ",",
      defaultValue = "${env:MATRIXOPS_WATCH_NAMESPACE:-}",
      description = "Watch only this namespace; repeatable (default: all).")
  private List<String> watchNamespaces = new ArrayList<>();

  @Option(
      names = "--leader-elect",
      arity = "0..1",
      fallbackValue = "true",
      defaultValue = "${env:MATRIXOPS_LEADER_ELECT:-false}",
      description = "Write only while holding a lease, so that several replicas can run.")
  private boolean leaderElect;

  @Option(
      names = "--leader-election-namespace",
      paramLabel = "NS",
      defaultValue = "${env:MATRIXOPS_LEADER_ELECTION_NAMESPACE:-}",
      description = "Where the lease is (default: the Pod's or the context's namespace).")
  private String leaseNamespace = "";

  @Option(
      names = "--log-format",
      paramLabel = "text|json",
      defaultValue = "${env:MATRIXOPS_LOG_FORMAT:-text}",
      description = "The shape of log lines (default: text).")
  private Logging.Format logFormat = Logging.Format.TEXT;

  @Option(
      names = "--log-level",
      paramLabel = "LEVEL",
      defaultValue = "${env:MATRIXOPS_LOG_LEVEL:-info}",
      description = "error, warn, info, debug or trace (default: info).")
  private Level logLevel = Level.INFO;

  @Override
  public Integer call() throws InterruptedException {
    Logging.configure(logFormat, logLevel);
    Logger log = LoggerFactory.getLogger(RunCommand.class);
    try {
      run(log);
    } catch (ClusterException e) {
      log.error(e.getMessage());
    } catch (IOException e) {
      log.error(
          "Cannot listen on {}:{} ({}). Choose another --http-address.",
          httpAddress.getHostString(),
          httpAddress.getPort(),
          e.getMessage());
    } catch (KubernetesClientException | OperatorException e) {
      log.error(
          "The resources could not be listed. Check that Kubernetes is up, and that the CRDs match"
              + " this version.");
    }
    return 1;
  }

  /** Ends only by an exception or by halting the process. */
  private void run(Logger log) throws IOException, InterruptedException {
    Set<String> namespaces =
        watchNamespaces.stream()
            .map(String::strip)
            .filter(name -> !name.isEmpty())
            .collect(Collectors.toCollection(TreeSet::new));
    Config config = Clients.discover();
    Tenure tenure = new Tenure(leaderElect, System::nanoTime);
    KubernetesClient client = Clients.create(config, tenure::check);
    String home =
        leaseNamespace.isBlank()
            ? requireNonNullElse(config.getNamespace(), "default")
            : leaseNamespace;
    Optional<String> lease = leaderElect ? Optional.of(home) : Optional.empty();
    new Preflight(client).check(namespaces, lease);

    MatrixOperator operator = new MatrixOperator(client, namespaces, tenure, Clock.systemUTC());
    try (Probes probes =
        new Probes(httpAddress, operator::isLive, operator::isReady, operator::metrics)) {
      operator.watch();
      log.info(
          "Watching {}; probes and metrics are on port {}",
          namespaces.isEmpty() ? "all namespaces" : String.join(", ", namespaces),
          probes.address().getPort());
      Runnable lead =
          () -> {
            log.info("Reconciling");
            operator.lead();
          };
      Runnable giveUp =
          () -> {
            log.error(
                "The lease could not be renewed. Exiting, as another replica may be leading by"
                    + " now.");
            Runtime.getRuntime().halt(1);
          };
      Optional<Election> election =
          lease.map(namespace -> new Election(client, namespace, tenure, lead, giveUp));
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(log, operator, election)));
      election.ifPresentOrElse(Election::start, lead);
      while (true) {
        Thread.sleep(LEASE_CHECK.toMillis());
        election.ifPresent(Election::watch);
      }
    }
  }

  private static void stop(Logger log, MatrixOperator operator, Optional<Election> election) {
    try {
      if (!operator.drain(GRACE)) {
        log.warn("Some passes did not end in time. The next leader finishes them.");
      }
      election.ifPresent(Election::resign);
    } catch (InterruptedException | KubernetesClientException e) {
      log.warn("The lease was not released. A standby takes over when it expires.");
    }
    log.info("Stopped");
    // The JVM would report a SIGTERM as 143, which Kubernetes shows as an error.
    Runtime.getRuntime().halt(0);
  }

  /** Reads {@code HOST:PORT}, {@code [::1]:PORT}, or {@code :PORT} for all interfaces. */
  static final class HostAndPort implements ITypeConverter<InetSocketAddress> {
    private static final Pattern FORM = Pattern.compile("(.*):([0-9]{1,5})");

    @Override
    public InetSocketAddress convert(String text) {
      Matcher parts = FORM.matcher(text);
      if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
        throw new TypeConversionException(
            "'" + text + "' should be HOST:PORT, such as 127.0.0.1:8080");
      }
      int port = Integer.parseInt(parts.group(2));
      return parts.group(1).isEmpty()
          ? new InetSocketAddress(port)
          : new InetSocketAddress(parts.group(1), port);
    }
  }
}
