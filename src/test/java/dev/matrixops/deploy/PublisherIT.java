package dev.matrixops.deploy;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.hack.release.Publisher;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Makes one release with a registry on loopback, and uses each of its parts as a user would. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PublisherIT {
  private static final String VERSION =
      Json.of(Io.read(Checkout.file("deploy/chart/Chart.yaml"))).path("version").asText();
  private static final String STEM = Cluster.OPERATOR + "-" + VERSION;

  private final Scratch scratch = Scratch.create();
  private final Registry registry = new Registry();
  private final Path folder = scratch.resolve("release");
  private final String prefix = registry.address() + "/platform";

  /** Maven works in a copy, because other tests are using target/. */
  @BeforeAll
  void makeARelease() throws IOException {
    Command.of("cp", "-R", "--parents", "pom.xml", ".mvn", "crds", "deploy", "hack/tools")
        .with("target/matrix-user-operator.jar", Files.createDirectory(scratch.resolve("clone")))
        .run()
        .orFail();
    publish(folder, "--registry", prefix, "--plain-http", "--base-image", registry.pushBase())
        .orFail();
  }

  @AfterAll
  void stop() {
    registry.close();
    scratch.close();
  }

  @Test
  void theChecksumsCoverEveryOtherFile() {
    String checked = Command.of("sha256sum", "--check", "SHA256SUMS").in(folder).run().orFail();
    String files =
        Command.of("find", "-type", "f", "-printf", "%P: OK\\n").in(folder).run().orFail();

    assertThat(checked.lines())
        .containsExactlyInAnyOrderElementsOf(
            files.lines().filter(line -> !line.startsWith("SHA256SUMS")).toList());
  }

  @Test
  void thePushedChartRunsThePushedImage() {
    Chart chart = Chart.inCheckout(scratch.path());
    try (Cluster cluster = Cluster.start()) {
      chart
          .helm("install", Cluster.OPERATOR, "oci://" + prefix + "/charts/" + Cluster.OPERATOR)
          .with("--version", VERSION, "--plain-http", "-n", Cluster.OPERATOR, "--create-namespace")
          .env("KUBECONFIG", cluster.kubeconfig())
          .run()
          .orFail();

      assertThat(runsABot(cluster)).isEqualTo(prefix + "/" + Cluster.OPERATOR + ":" + VERSION);
    }
  }

  @Test
  void theManifestRunsThePushedImageByItsDigest() {
    try (Cluster cluster = Cluster.start()) {
      cluster.kubectl("apply", "-f", folder.resolve("install.yaml")).run().orFail();

      assertThat(runsABot(cluster)).startsWith(prefix + "/" + Cluster.OPERATOR + "@sha256:");
    }
  }

  @Test
  void helmPullsTheOciArtifactFromARegistryThatItWasCopiedTo() {
    String copy = registry.address() + "/copied/" + Cluster.OPERATOR;
    registry.push(unpack(STEM + "-chart.oci.tar"), copy + ":" + VERSION);

    Chart.inCheckout(scratch.path())
        .helm("pull", "oci://" + copy, "--plain-http", "--destination", scratch.path())
        .run()
        .orFail();

    assertThat(scratch.resolve(STEM + ".tgz"))
        .hasSameBinaryContentAs(folder.resolve(STEM + ".tgz"));
  }

  @Test
  void kubectlRunsThePluginFromItsArchive() {
    Path bin = unpack("kubectl-matrix-" + VERSION + ".tar.gz");

    Command kubectl =
        Command.of(Tools.kubernetes("kubectl"), "matrix", "--version")
            .env("PATH", bin + File.pathSeparator + System.getenv("PATH"));

    assertThat(kubectl.run().orFail()).contains(VERSION);
    assertThat(bin.resolve("kubectl_complete-matrix")).isExecutable();
  }

  @Test
  void theBillOfMaterialsListsTheJarsLibrariesAndNotTheTests() {
    JsonNode bom = Json.parse(Io.read(folder.resolve(STEM + ".cdx.json")));

    assertThat(bom.at("/metadata/component/version").asText()).isEqualTo(VERSION);
    assertThat(bom.path("components").findValuesAsText("name"))
        .contains("picocli", "unboundid-ldapsdk")
        .doesNotContain("assertj-core");
  }

  @Test
  void kubeconformAcceptsTheExamples() {
    List<String> kinds = kinds();
    String files = Command.of("find", Checkout.file("examples"), "-name", "*.yaml").run().orFail();
    List<JsonNode> examples =
        files
            .lines()
            .flatMap(file -> Json.documents(Io.read(Path.of(file))).stream())
            .filter(object -> kinds.contains(object.path("kind").asText()))
            .toList();

    Command.Result result = kubeconform(examples.stream().map(Json::toYaml).collect(joining()));

    assertThat(examples).isNotEmpty();
    assertThat(result.orFail()).contains("Valid: " + examples.size() + ",");
  }

  @Test
  void kubeconformNamesAMisspeltFieldOfEachKind() {
    for (String kind : kinds()) {
      String manifest =
          "{apiVersion: matrixops.dev/v1alpha1, kind: %s, metadata: {name: a}, spec: {typo: 1}}";

      assertThat(kubeconform(manifest.formatted(kind)).out()).contains("'typo' not allowed");
    }
  }

  @Test
  void withoutARegistryItMakesTheSameFilesAndNamesThePlaceholder() {
    Path local = scratch.resolve("local");

    assertThat(publish(local).orFail()).contains("placeholder").doesNotContain("Pushed");

    assertThat(local.toFile().list()).containsExactlyInAnyOrder(folder.toFile().list());
    assertThat(Io.read(local.resolve("install.yaml")))
        .contains("registry.example.org/matrix-user-operator:" + VERSION);
  }

  @Test
  void refusesAFolderThatIsInUseAndARegistryThatIsNoHost() {
    Path unused = scratch.resolve("unused");

    assertThat(publish(folder).err()).contains(folder + " is not an empty folder");
    assertThat(publish(unused, "--registry", "http://" + prefix).err()).contains("no scheme");
    assertThat(unused).doesNotExist();
    // Should this name ever pass, the folder is refused, and still nothing is pushed.
    assertThat(publish(folder, "--registry", "platform/team").err()).contains("a dot or a port");
  }

  /**
   * Starts the Deployment's image as a Pod would, and returns its name once a bot's token works.
   */
  private String runsABot(Cluster cluster) {
    cluster.kubectl("wait", "--for=condition=Established", "crd", "--all").run().orFail();
    assertThat(cluster.kubectl("get", "crd", "-o", "name").run().orFail())
        .hasLineCount(kinds().size());
    Release release = new Release(cluster, Cluster.OPERATOR);
    String image = release.podSpec().at("/containers/0/image").asText();
    assertThat(registry.pull(image, "arm64").resolve("opt/matrix-user-operator.jar"))
        .hasSameBinaryContentAs(folder.resolve(STEM + ".jar"));
    try (Synapse synapse = Synapse.start(SynapseSetup.standard());
        Pod pod = new Pod(release)) {
      pod.start(ReadmeIT.commandLine(registry, image, release));
      FirstBot bot = FirstBot.declare(cluster, synapse, synapse.url());
      assertThat(bot.accepts(bot.awaitToken())).isTrue();
    }
    return image;
  }

  private Command.Result publish(Object... arguments) {
    return Command.of(Path.of(System.getProperty("java.home"), "bin", "java"))
        .with("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
        .with("-cp", absoluteClassPath(), Publisher.class.getName(), arguments)
        .env("MAVEN_OPTS", registry.mavenOptions())
        .env("DOCKER_CONFIG", scratch.resolve("docker"))
        .env("HELM_CONFIG_HOME", scratch.resolve("helm"))
        .env("no_proxy", Loopback.HOST)
        .in(scratch.resolve("clone"))
        .atMost(Duration.ofMinutes(10))
        .run();
  }

  private Command.Result kubeconform(String manifests) {
    return Command.of(Tools.go("kubeconform"), "-summary", "-schema-location")
        .with(folder.resolve("schemas/{{.ResourceKind}}_{{.ResourceAPIVersion}}.json"))
        .input(manifests)
        .run();
  }

  private Path unpack(String archive) {
    Path contents = Io.get(() -> Files.createTempDirectory(scratch.path(), "unpacked"));
    Command.of("tar", "-xf", folder.resolve(archive), "-C", contents).run().orFail();
    return contents;
  }

  private static List<String> kinds() {
    return Stream.of(Checkout.file("crds").toFile().listFiles())
        .map(file -> Json.of(Io.read(file.toPath())).at("/spec/names/kind").asText())
        .toList();
  }

  private static String absoluteClassPath() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(entry -> Path.of(entry).toAbsolutePath().toString())
        .collect(joining(File.pathSeparator));
  }
}
