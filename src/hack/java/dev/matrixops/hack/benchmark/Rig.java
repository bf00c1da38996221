package dev.matrixops.hack.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Postgres;
import dev.matrixops.stack.RealMas;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.GenericKubernetesResourceList;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.client.dsl.NonNamespaceOperation;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.ResourceDefinitionContext;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * New servers, a MatrixHomeserver with default settings, and an operator that is not yet started.
 */
final class Rig implements AutoCloseable {
  static final String NAMESPACE = "matrix";
  static final String REQUESTS = "matrixops_synapse_requests_seconds_count";

  final Cluster cluster = Cluster.start().install();
  final Postgres postgres = Postgres.start();
  final Synapse synapse;
  final OperatorProcess operator = cluster.operator();
  final Optional<RealMas> mas;

  Rig() {
    this(SynapseSetup.standard());
  }

  Rig(SynapseSetup setup) {
    this(setup, UnaryOperator.identity());
  }

  /** {@code route} turns Synapse's URL into the one that the operator is given. */
  Rig(SynapseSetup setup, UnaryOperator<String> route) {
    synapse = Synapse.start(setup.on(postgres));
    mas = setup.mas() ? Optional.of((RealMas) synapse.mas().server()) : Optional.empty();
    cluster.kubectl("create", "namespace", NAMESPACE).run().orFail();
    Map<String, Object> auth = mas.map(this::clientAuth).orElseGet(this::tokenAuth);
    String url = route.apply(synapse.url());
    create("MatrixHomeserver", "default", Map.of("url", url, "auth", auth), Map.of());
  }

  private Map<String, Object> tokenAuth() {
    String token = synapse.register("operator", UUID.randomUUID().toString(), true);
    return Map.of("tokenSecretRef", store(token));
  }

  private Map<String, Object> clientAuth(RealMas server) {
    String client = MasSetup.OPERATOR_CLIENT;
    Map<String, String> secret = store(server.setup().clientSecret(client));
    return Map.of(
        "mas", Map.of("url", server.url(), "clientId", client, "clientSecretRef", secret));
  }

  /** Returns the reference to a new Secret with this value. */
  private Map<String, String> store(String value) {
    JsonNode secret =
        Json.merge(
            Json.of("{apiVersion: v1, kind: Secret, metadata: {name: admin}}"),
            Json.object("stringData", Json.object("value", value)));
    cluster.kubectl("create", "-n", NAMESPACE, "-f", "-").input(secret.toString()).run().orFail();
    return Map.of("name", "admin", "key", "value");
  }

  Seeds seeds() {
    return new Seeds(cluster, postgres, synapse);
  }

  static String displayName(String name) {
    return "Name of " + name;
  }

  static String name(int number) {
    return "user-" + number;
  }

  static Map<String, Object> plainSpec(String name) {
    return Map.of("userId", name, "displayName", displayName(name));
  }

  /** Runs 1 to {@code count} on this many threads. */
  static void inParallel(int threads, int count, IntConsumer work) {
    ForkJoinPool pool = new ForkJoinPool(threads);
    AtomicInteger next = new AtomicInteger();
    Runnable worker =
        () ->
            IntStream.generate(next::incrementAndGet)
                .takeWhile(number -> number <= count)
                .forEach(work);
    IntStream.range(0, threads)
        .mapToObj(any -> pool.submit(worker))
        .toList()
        .forEach(task -> task.join());
    pool.shutdown();
  }

  NonNamespaceOperation<
          GenericKubernetesResource,
          GenericKubernetesResourceList,
          Resource<GenericKubernetesResource>>
      all(String kind) {
    var definition =
        new ResourceDefinitionContext.Builder()
            .withGroup("matrixops.dev")
            .withVersion("v1alpha1")
            .withKind(kind)
            .withPlural(kind.toLowerCase(Locale.ROOT) + "s")
            .withNamespaced(true)
            .build();
    return cluster.client().genericKubernetesResources(definition).inNamespace(NAMESPACE);
  }

  /** With the annotation that kubectl apply adds, as it doubles what the operator has to read. */
  void create(String kind, String name, Map<String, Object> spec, Map<String, String> labels) {
    GenericKubernetesResource resource = stub(kind, name);
    resource.getMetadata().setLabels(labels);
    resource.setAdditionalProperty("spec", spec);
    resource
        .getMetadata()
        .setAnnotations(
            Map.of(
                "kubectl.kubernetes.io/last-applied-configuration", Json.of(resource).toString()));
    all(kind).resource(resource).create();
  }

  static GenericKubernetesResource stub(String kind, String name) {
    var resource = new GenericKubernetesResource();
    resource.setApiVersion("matrixops.dev/v1alpha1");
    resource.setKind(kind);
    resource.setMetadata(new ObjectMetaBuilder().withName(name).withNamespace(NAMESPACE).build());
    return resource;
  }

  void configureHomeserver(Object spec) {
    JsonNode patch = Json.object("spec", Json.of(spec));
    cluster
        .kubectl("patch", "-n", NAMESPACE, "mxhs", "default", "--type=merge", "-p", patch)
        .run()
        .orFail();
  }

  void createUsers(int count) {
    createUsers(count, Rig::plainSpec);
  }

  void createUsers(int count, Function<String, Map<String, Object>> spec) {
    inParallel(
        4, count, number -> create("MatrixUser", name(number), spec.apply(name(number)), Map.of()));
  }

  /** The same through the real kubectl. It takes several to outrun the operator. */
  void applyUsers(int count) {
    inParallel(
        4,
        4,
        part -> apply(IntStream.rangeClosed(1, count).filter(number -> number % 4 == part - 1)));
  }

  private void apply(IntStream numbers) {
    String manifests =
        numbers
            .mapToObj(Rig::name)
            .map(
                name ->
                    Json.merge(
                        Json.of(stub("MatrixUser", name)), Json.object("spec", plainSpec(name))))
            .map(JsonNode::toString)
            .collect(Collectors.joining("\n"));
    cluster.kubectl("apply", "-f", "-").input(manifests).atMost(Duration.ofHours(2)).run().orFail();
  }

  void restartOperator() {
    operator.close();
    operator.launch();
    Wait.atMost(Duration.ofMinutes(15))
        .ignoreExceptions()
        .failFast("The operator has died", () -> !operator.isAlive())
        .until(() -> operator.get("/readyz").isOk());
  }

  double synced() {
    return operator.metrics().sum("matrixops_resources", "reason", "Synced");
  }

  /** Waits until a sweep ends, and returns the operator's metrics at that moment. */
  Metrics awaitSweep() {
    double last = lastSweep();
    await(() -> lastSweep() > last);
    return operator.metrics();
  }

  void await(BooleanSupplier condition) {
    Wait.atMost(Duration.ofHours(2))
        .pollInterval(Duration.ofMillis(500))
        .failFast("The operator has died", () -> !operator.isAlive())
        .until(condition::getAsBoolean);
  }

  boolean hasEvent(String reason) {
    return !cluster
        .client()
        .v1()
        .events()
        .inNamespace(NAMESPACE)
        .withField("reason", reason)
        .list()
        .getItems()
        .isEmpty();
  }

  double lastSweep() {
    return operator.metrics().sum("matrixops_last_sweep_timestamp_seconds");
  }

  /** By anybody, the benchmark included. */
  long kubernetesWrites() {
    return cluster.writesTo(
        "matrixdirectories",
        "matrixhomeservers",
        "matrixrooms",
        "matrixusers",
        "userratelimits",
        "events",
        "secrets");
  }

  /** A login to MAS changes nothing. */
  static double synapseWrites(Metrics metrics) {
    return metrics.sum(REQUESTS)
        - metrics.sum(REQUESTS, "method", "GET")
        - metrics.sum(REQUESTS, "endpoint", "/oauth2/token");
  }

  /** The three of each handshake, and the pages of the list. */
  static double sweepRequests(Metrics metrics) {
    return 3 * metrics.sum(REQUESTS, "endpoint", "/_synapse/admin/v1/server_version")
        + metrics.sum(REQUESTS, "endpoint", "/_synapse/admin/v2/users");
  }

  static double singleReads(Metrics metrics) {
    return metrics.sum(REQUESTS, "method", "GET", "endpoint", "/_synapse/admin/v2/users/{user}");
  }

  /** The kernel's high-water mark for the operator's process. */
  double peakRssMib() {
    return Io.read(Path.of("/proc/" + operator.pid() + "/status"))
        .lines()
        .filter(line -> line.startsWith("VmHWM:"))
        .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) / 1024.0)
        .sum();
  }

  double operatorCpuSeconds() {
    return ProcessHandle.of(operator.pid())
            .flatMap(process -> process.info().totalCpuDuration())
            .orElseThrow()
            .toMillis()
        / 1e3;
  }

  @Override
  public void close() {
    operator.close();
    synapse.close();
    postgres.close();
    cluster.close();
  }
}
