package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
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
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Runs the README's installation as it is printed, with only the reader's own values filled in. */
class ReadmeIT {
  private static final String README = Io.read(Checkout.file("README.md"));
  private static final String INSTALLATION =
      README.split("\n## Install on your cluster\n")[1].split("\n## ")[0];
  private static final String JAR = "matrix-user-operator.jar";

  private final Scratch scratch = Scratch.create();
  private final Map<String, Object> environment = new HashMap<>();

  @AfterEach
  void removeTheClone() {
    scratch.close();
  }

  @Test
  void theCommandsLeadFromACloneToABotWhoseTokenWorks() throws IOException {
    try (Registry registry = new Registry();
        Cluster cluster = Cluster.start();
        Synapse synapse = Synapse.start(SynapseSetup.standard())) {
      List<String> steps = blocks("sh", INSTALLATION);
      environment.put("IMAGE", registry.address() + "/platform/matrix-user-operator");
      environment.put("SYNAPSE_URL", synapse.url());
      environment.put("PUBLIC_URL", synapse.url());
      environment.put(
          "SECRET_FILE", Io.write(scratch.resolve("secret"), synapse.registrationSecret() + "\n"));
      assertThat(steps.get(0).lines().map(line -> line.split("=")[0]))
          .containsExactlyInAnyOrderElementsOf(environment.keySet());
      prepareAMachine(cluster, registry);

      run(steps.get(1));
      run(steps.get(2));

      Release release = new Release(cluster, Cluster.OPERATOR);
      String image = release.podSpec().at("/containers/0/image").asText();
      Registry.ARCHITECTURES.forEach(architecture -> checkImage(registry, image, architecture));
      try (Pod pod = new Pod(release)) {
        pod.start(commandLine(registry, image, release));
        String printed = "";
        for (String step : steps.subList(3, steps.size())) {
          printed = run(step);
        }

        assertThat(Json.parse(printed)).isEqualTo(Json.of(blocks("json", INSTALLATION).get(0)));
        JsonNode bot = new Release(cluster, "matrix").get("matrixuser", "deploy-bot");
        assertThat(Json.merge(bot, Json.of(blocks("yaml", README).get(0))))
            .as("the README's opening example is this bot")
            .isEqualTo(bot);
      }
    }
  }

  private void checkImage(Registry registry, String image, String architecture) {
    JsonNode config = registry.config(image, architecture);
    assertThat(config.path("architecture").asText()).isEqualTo(architecture);
    assertThat(config.at("/config/User").asText()).isEqualTo("65532:65532");
    assertThat(words(config.at("/config/Cmd"))).containsExactly("run");
    assertThat(words(config.at("/config/Env")))
        .contains("LANG=C.UTF-8", "MATRIXOPS_HTTP_ADDRESS=0.0.0.0:8080");

    Path root = registry.pull(image, architecture);
    assertThat(root.resolve("architecture")).hasContent(architecture);
    assertThat(root.resolve("opt/" + JAR))
        .hasSameBinaryContentAs(scratch.resolve("clone/target/" + JAR));
    try (Stream<Path> files = Io.get(() -> Files.walk(root))) {
      assertThat(files.filter(Files::isRegularFile))
          .allMatch(
              file ->
                  Io.get(() -> Files.getPosixFilePermissions(file))
                      .contains(PosixFilePermission.OTHERS_READ))
          .map(file -> root.relativize(file).toString())
          .containsExactlyInAnyOrder("architecture", "opt/jvm.options", "opt/" + JAR);
    }
  }

  /** The image's entry point and the Deployment's arguments. This JDK stands in for the base's. */
  static List<String> commandLine(Registry registry, String image, Release release) {
    Path root = registry.pull(image, "amd64");
    List<String> entrypoint = words(registry.config(image, "amd64").at("/config/Entrypoint"));
    assertThat(entrypoint).startsWith("java");
    return Stream.concat(
            entrypoint.stream().skip(1).map(word -> word.replace("/opt/", root + "/opt/")),
            release.args().stream())
        .toList();
  }

  /** Maven builds in a copy, because other tests are running the jar in target/. */
  private void prepareAMachine(Cluster cluster, Registry registry) throws IOException {
    Command.of("cp", "-R", "--parents", "pom.xml", ".mvn", "src/main", "crds", "deploy", "examples")
        .with(Files.createDirectory(scratch.resolve("clone")))
        .run()
        .orFail();
    Path bin = Files.createDirectory(scratch.resolve("bin"));
    Files.createSymbolicLink(bin.resolve("kubectl"), Tools.kubernetes("kubectl"));
    Files.createSymbolicLink(bin.resolve("helm"), Tools.helm());
    environment.put("PATH", bin + File.pathSeparator + System.getenv("PATH"));
    environment.put("KUBECONFIG", cluster.kubeconfig());
    environment.put("KUBERC", "off");
    environment.put("no_proxy", Loopback.HOST);
    Stream.of(
            "KUBECACHEDIR",
            "HELM_CACHE_HOME",
            "HELM_CONFIG_HOME",
            "HELM_DATA_HOME",
            "DOCKER_CONFIG")
        .forEach(name -> environment.put(name, scratch.resolve(name)));
    environment.put(
        "MAVEN_OPTS",
        registry.mavenOptions()
            + " -Djib.allowInsecureRegistries=true -Djib.from.image="
            + registry.pushBase());
  }

  private String run(String step) {
    Command shell = Command.of("bash", "-euo", "pipefail", "-c", step).in(scratch.resolve("clone"));
    environment.forEach(shell::env);
    return shell.atMost(Duration.ofMinutes(10)).run().orFail();
  }

  private static List<String> blocks(String language, String markdown) {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
        .matcher(markdown)
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static List<String> words(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }
}
