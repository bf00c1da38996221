package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Daemon;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each test begins with an API server that has never seen the CRDs. */
class InstallIT {
  private static final String OPERATOR = Cluster.OPERATOR;
  private static final String VALUES =
      """
      homeserver:
        enabled: true
        spec: {url: "%s", auth: {tokenSecretRef: {name: synapse-admin, key: token}}}
      """;
  private static final String MORE_VALUES =
      """
      replicas: 2
      networkPolicy: {enabled: true, metricsFrom: [{namespaceSelector: {}}]}
      dashboard: {enabled: true}
      image: {pullSecrets: [registry]}
      nodeSelector: {kubernetes.io/os: linux}
      env: [{name: TZ, value: UTC}]
      """;

  @TempDir Path scratch;
  private final Cluster cluster = Cluster.start();
  private final Release release = new Release(cluster, OPERATOR);

  @AfterEach
  void stopTheCluster() {
    cluster.close();
  }

  @Test
  void theArchiveAndACopyOfTheJarDoTheMainJob() throws IOException {
    try (Synapse synapse = Synapse.start(SynapseSetup.standard())) {
      createRestrictedNamespace();
      release.apply(Chart.inCheckout(scratch).packaged(), VALUES.formatted(synapse.url()));
      create(
          """
          {apiVersion: v1, kind: Secret, metadata: {name: synapse-admin}, stringData: {token: %s}}
          """
              .formatted(synapse.register("operator", "operator-password", true)));
      createDeployBot();

      try (Daemon operator = runACopyOfTheJar()) {
        kubectl("wait", "--for=condition=Ready", "mxu/deploy-bot", "--timeout=60s");

        JsonNode account = new SynapseAdmin(synapse).account(synapse.userId("deploy-bot"));
        assertThat(account.path("displayname").asText()).isEqualTo("Deploy bot");
        assertThat(operator.stop()).isZero();
      }
    }
  }

  @Test
  void theCrdsUpgradeWithTheChartAndSurviveItWithTheirResources() throws IOException {
    createRestrictedNamespace();
    Chart current = Chart.inCheckout(scratch).packaged();
    release.apply(withoutTheShortName(current), VALUES.formatted("http://first.invalid"));
    JsonNode homeserver = release.get("matrixhomeserver", "default");
    createDeployBot();
    assertThat(shortNames()).isEmpty();

    release.apply(current, VALUES.formatted("http://second.invalid") + MORE_VALUES);

    assertThat(shortNames()).contains("mxu");
    JsonNode upgraded = release.get("matrixhomeserver", "default");
    assertThat(upgraded.at("/spec/url").asText()).isEqualTo("http://second.invalid");
    assertThat(upgraded.at("/metadata/uid")).isEqualTo(homeserver.at("/metadata/uid"));
    assertThat(workloads()).hasSize(4);
    assertAdmittedAsRestricted(release.podSpec());

    release.uninstall(current);

    assertThat(workloads()).isEmpty();
    assertThat(kubectl("get", "clusterroles,clusterrolebindings", "-o", "name"))
        .doesNotContain(OPERATOR);
    assertThat(kubectl("get", "matrixhomeservers,matrixusers", "-o", "name").lines())
        .containsExactly(
            "matrixhomeserver.matrixops.dev/default", "matrixuser.matrixops.dev/deploy-bot");
  }

  @Test
  void kustomizeInstallsWhatTheChartDoes() {
    kubectl("apply", "-k", Checkout.file("deploy"));

    String chart = Chart.inCheckout(scratch).template().orFail();
    String found = cluster.kubectl("get", "-f", "-", "-o", "name").input(chart).run().orFail();
    assertThat(found.lines()).hasSameSizeAs(Json.documents(chart));
    assertAdmittedAsRestricted(release.podSpec());
  }

  private void assertAdmittedAsRestricted(JsonNode podSpec) {
    assertThat(tryPod(podSpec).orFail()).contains("created");
    JsonNode lax = Json.merge(podSpec, Json.of("securityContext: null"));
    assertThat(tryPod(lax).err()).contains("violates PodSecurity \"restricted");
  }

  private Command.Result tryPod(JsonNode spec) {
    JsonNode pod = Json.of("{apiVersion: v1, kind: Pod, metadata: {name: operator}}");
    return cluster
        .kubectl("-n", OPERATOR, "create", "--dry-run=server", "-f", "-")
        .input(Json.merge(pod, Json.object("spec", spec)).toString())
        .run();
  }

  /** Stands in for an earlier release, whose CRD lacked something. */
  private Chart withoutTheShortName(Chart archive) throws IOException {
    Command.of("tar", "-xzf", archive.source(), "-C", scratch).run().orFail();
    Path crd = scratch.resolve(OPERATOR + "/files/crds/matrixusers.yaml");
    JsonNode older =
        Json.merge(Json.of(Files.readString(crd)), Json.of("spec: {names: {shortNames: null}}"));
    Files.writeString(crd, Json.toYaml(older));
    return new Chart(scratch.resolve(OPERATOR), scratch);
  }

  private Daemon runACopyOfTheJar() throws IOException {
    Path elsewhere = Files.createDirectory(scratch.resolve("elsewhere"));
    Files.copy(Checkout.file("target/matrix-user-operator.jar"), elsewhere.resolve("copy.jar"));
    return Command.of(Path.of(System.getProperty("java.home"), "bin", "java"))
        .with("@" + Checkout.file("deploy/jvm.options"), "-jar", "copy.jar", release.args())
        .env("KUBECONFIG", release.kubeconfig())
        .env("MATRIXOPS_HTTP_ADDRESS", Loopback.HOST + ":" + Loopback.freePort())
        .in(elsewhere)
        .start("operator-copy");
  }

  private void createRestrictedNamespace() {
    kubectl("create", "namespace", OPERATOR);
    kubectl("label", "namespace", OPERATOR, "pod-security.kubernetes.io/enforce=restricted");
  }

  private void createDeployBot() {
    create(
        """
        apiVersion: matrixops.dev/v1alpha1
        kind: MatrixUser
        metadata: {name: deploy-bot}
        spec: {userId: deploy-bot, displayName: Deploy bot}
        """);
  }

  private String shortNames() {
    return release.get("crd", "matrixusers.matrixops.dev").at("/spec/names/shortNames").toString();
  }

  private List<String> workloads() {
    return kubectl("get", "deployments,pdb,networkpolicies,configmaps", "-o", "name")
        .lines()
        .toList();
  }

  private void create(String manifest) {
    cluster
        .kubectl("-n", OPERATOR, "create", "-f", "-")
        .input(Json.of(manifest).toString())
        .run()
        .orFail();
  }

  private String kubectl(Object... arguments) {
    return cluster.kubectl("-n", OPERATOR, arguments).run().orFail();
  }
}
