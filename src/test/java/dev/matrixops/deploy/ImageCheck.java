package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Daemon;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.OperatorProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Run by hack/image, which builds the image. The name keeps it out of {@code mvn verify}. */
class ImageCheck extends ConfinedStory {
  private final String container = System.getProperty("image.container");

  @Test
  void theImageDoesTheMainJobAsANonRootUserAndWritesNoFile() throws IOException {
    Path kubeconfig = chart.home().resolve("kubeconfig");
    Files.writeString(kubeconfig, Io.read(release.kubeconfig()));
    assertThat(kubeconfig.toFile().setReadable(true, false)).isTrue();
    int port = Loopback.freePort();
    Command command =
        buildah("run", "--volume", kubeconfig + ":/kubeconfig:ro")
            .with("--env", "KUBECONFIG=/kubeconfig")
            .with("--env", "MATRIXOPS_HTTP_ADDRESS=" + Loopback.HOST + ":" + port)
            .with(container, "--", entrypoint(), release.args());

    Daemon operator = command.start("operator-image");
    // Killing buildah would leave the container's processes running.
    closeAfterwards(() -> descendants(operator).forEach(ProcessHandle::destroyForcibly));

    operator.awaitReady(() -> new Http(Loopback.url(port)).get("/readyz").isOk());
    connect();
    user("bot", "{displayName: Ünïcode, accessToken: {secretName: token}}").awaitSynced();

    assertThat(synapse().account(id("bot")).path("displayname").asText()).isEqualTo("Ünïcode");
    assertThat(synapse().session(secret("token").await("accessToken")).works()).isTrue();
    assertThat(new Http(Loopback.url(port)).get("/metrics").text()).contains("jvm_memory");
    assertThat(usersOfJava(operator)).containsExactly("65532");
    // Chroot isolation has no read-only root. But /tmp is writable, so a write would show.
    String root = buildah("mount", container).run().orFail().strip();
    assertThat(Command.of("find", root, "-user", "65532").run().orFail()).isEmpty();
  }

  @Test
  void theImageServesTheCli() {
    assertThat(buildah("run", container, "--", entrypoint(), "--version").run().orFail())
        .isEqualTo(OperatorProcess.jar("--version").run().orFail());
  }

  @Test
  void theImagesRuntimeSufficesForAPlan() {
    String token = synapse().registerAdmin(localpart("reviewer")).token();
    Path tokenFile = Io.write(chart.home().resolve("token"), token);
    assertThat(tokenFile.toFile().setReadable(true, false)).isTrue();
    JsonNode manifest =
        Json.of(
            """
            apiVersion: matrixops.dev/v1alpha1
            kind: MatrixUser
            metadata: {name: bot}
            spec: {userId: %s, threepids: [{medium: email, address: Bot@example.org}]}
            """
                .formatted(localpart("bot")));

    Command.Result plan =
        buildah("run", "--volume", tokenFile + ":/token:ro", container, "--", entrypoint())
            .with("plan", "-f", "-", "--url", synapse().server().url(), "--token-file", "/token")
            .input(Json.toYaml(manifest))
            .run();

    assertThat(plan.out()).as(plan.err()).contains(id("bot"), "bot@example.org");
    assertThat(plan.exitCode()).isOne();
  }

  /** Buildah runs the command that it is given, and ignores the image's own. */
  private List<String> entrypoint() {
    JsonNode image = Json.parse(buildah("inspect", container).run().orFail());
    return image.at("/OCIv1/config/Entrypoint").valueStream().map(JsonNode::asText).toList();
  }

  private static List<String> usersOfJava(Daemon buildah) {
    return descendants(buildah)
        .filter(process -> process.info().command().orElse("").endsWith("/bin/java"))
        .map(process -> Path.of("/proc/" + process.pid()))
        .map(folder -> Io.get(() -> Files.getAttribute(folder, "unix:uid")).toString())
        .toList();
  }

  private static Stream<ProcessHandle> descendants(Daemon buildah) {
    return ProcessHandle.of(buildah.pid()).stream().flatMap(ProcessHandle::descendants);
  }

  private static Command buildah(Object... arguments) {
    return Command.of("buildah", arguments);
  }
}
