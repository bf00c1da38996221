package dev.matrixops.hack.pod;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.deploy.FirstBot;
import dev.matrixops.hack.benchmark.Seeds;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.Postgres;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.BooleanSupplier;

/** The life of one installation on a real node. Each step prints what it has shown. */
final class Trial implements AutoCloseable {
  private static final int SYNAPSE_PORT = 8008;
  // It is renewed a minute before it expires, which leaves a slow kubelet time to hand it on.
  private static final String TTL = "3m";

  private final Images images;
  private final int people;
  private final Node node;
  private final Cluster cluster;
  private final Installation operator;
  private final Postgres postgres = Postgres.start();
  private final Synapse synapse = Synapse.start(SynapseSetup.standard().on(postgres));

  Trial(Images images, int people) {
    this.images = images;
    this.people = people;
    node = new Node(images.archives());
    cluster = node.cluster();
    operator = new Installation(cluster);
  }

  void run() {
    try {
      FirstBot bot = installTheEarlierRelease();
      upgrade(bot);
      rollOutUnderLoad();
      followTheRenewal(bot, startTheWorkload(bot));
      checkMemory("since the rollout");
      freeze();
      System.out.println("Every check has passed.");
    } catch (RuntimeException | AssertionError e) {
      throw new StackFailure(e + "\n" + operator.describe());
    }
  }

  @Override
  public void close() {
    synapse.close();
    postgres.close();
  }

  private FirstBot installTheEarlierRelease() {
    new Seeds(cluster, postgres, synapse).people(people);
    String listeners =
        """
        listeners:
          - {port: %d, type: http, bind_addresses: [%s], resources: [{names: [client]}]}
          - {port: %d, type: http, bind_addresses: [%s], resources: [{names: [client]}]}
        """;
    int own = URI.create(synapse.url()).getPort();
    synapse.reconfigure(listeners.formatted(own, Loopback.HOST, SYNAPSE_PORT, Node.ADDRESS));
    operator.apply(images.earlier(), images.earlierTag());
    FirstBot bot =
        FirstBot.declare(cluster, synapse, "http://" + Node.ADDRESS + ":" + SYNAPSE_PORT);
    assertThat(bot.accepts(bot.awaitToken())).as("the bot's token works").isTrue();
    awaitSynced(people + 1);
    say("Install", "%s manages %d people and a bot", version(), people);
    return bot;
  }

  private void upgrade(FirstBot bot) {
    String token = bot.awaitToken();
    operator.apply(Checkout.file("."), "checkout");
    awaitSynced(people + 1);

    Metrics metrics = operator.metrics();
    String requests = "matrixops_synapse_requests_seconds_count";
    assertThat(metrics.sum(requests))
        .as("all requests to Synapse are reads")
        .isPositive()
        .isEqualTo(metrics.sum(requests, "method", "GET"));
    assertThat(bot.awaitToken().equals(token) && bot.accepts(token)).as("the token stays").isTrue();
    say("Upgrade", "%s wrote nothing to Synapse, and the bot kept its token", version());
    checkMemory("since the upgrade");
  }

  /** Returns the token that it starts with. */
  private String startTheWorkload(FirstBot bot) {
    String lasting = bot.awaitToken();
    JsonNode patch = Json.of("spec: {accessToken: {ttl: %s}}".formatted(TTL));
    kubectl("patch", "matrixuser/deploy-bot", "--type=merge", "-p", patch);
    await("a token with the new ttl", () -> !bot.awaitToken().equals(lasting));
    kubectl("apply", "-f", Checkout.file(Images.WORKLOAD));
    kubectl("rollout", "status", "deployment/deploy-bot");
    Wait.until("a line in the workload's log", () -> !workloadLog().isEmpty());
    return bot.awaitToken();
  }

  private void rollOutUnderLoad() {
    Load load = new Load(cluster, synapse);
    load.during(operator::restart);
    awaitSynced(people + 1 + load.count());
    say(
        "Rollout",
        "all %d users that were declared meanwhile are Ready; the longest wait was %.1f s",
        load.count(),
        load.longestWait().toMillis() / 1e3);
  }

  private void followTheRenewal(FirstBot bot, String first) {
    await("the workload's first token to expire", () -> !bot.accepts(first));
    int before = workloadLog().size();
    await("the workload's next request", () -> workloadLog().size() > before);

    assertThat(workloadLog())
        .map(line -> Json.parse(line).path("user_id").asText(line))
        .containsOnly(synapse.userId("deploy-bot"));
    say("Workload", "Synapse accepted each request, before and after its first token expired");
  }

  private void checkMemory(String when) {
    double heap = operator.metrics().sum("jvm_memory_max_bytes", "area", "heap") / (1 << 20);
    assertThat(heap).as("the heap's bound, in MiB").isBetween(1.0, operator.limitMib());
    assertThat(operator.container().getRestartCount()).as("restarts").isZero();
    say(
        "Memory",
        "peak RSS %s was %.0f MiB of %.0f, with no restart",
        when,
        operator.peakRssMib(),
        operator.limitMib());
  }

  private void freeze() {
    node.signal(operator.container().getContainerID(), "SIGSTOP");
    await("the readiness probe to fail", () -> !operator.container().getReady());
    assertThat(operator.container().getRestartCount()).as("restarts while unready").isZero();
    await(
        "the liveness probe to restart the container",
        () -> operator.container().getRestartCount() == 1 && operator.container().getReady());
    await("the next sweep", () -> lastSweep() > 0);
    say("Probes", "a frozen operator became unready, was restarted, and works again");
  }

  /** The gauge shows stored statuses too, so only sweeps show that this Pod agrees with them. */
  private void awaitSynced(int users) {
    await("a sweep", () -> lastSweep() > 0);
    double first = lastSweep();
    await("another sweep", () -> lastSweep() > first);
    String[] synced = {"kind", "MatrixUser", "reason", "Synced"};
    await(users + " users", () -> operator.metrics().sum("matrixops_resources", synced) == users);
  }

  private double lastSweep() {
    return operator.metrics().sum("matrixops_last_sweep_timestamp_seconds");
  }

  private String version() {
    return operator.pods().get(0).getMetadata().getLabels().get("app.kubernetes.io/version");
  }

  private List<String> workloadLog() {
    return kubectl("logs", "deployment/deploy-bot").lines().toList();
  }

  private String kubectl(Object... arguments) {
    return cluster.kubectl("-n", FirstBot.NAMESPACE, arguments).run().orFail();
  }

  private static void await(String what, BooleanSupplier condition) {
    Wait.atMost(Duration.ofMinutes(10))
        .alias(what)
        .pollInterval(Duration.ofSeconds(2))
        .until(condition::getAsBoolean);
  }

  private static void say(String step, String format, Object... values) {
    System.out.printf("%-9s %s%n", step, String.format(Locale.ROOT, format, values));
  }
}
