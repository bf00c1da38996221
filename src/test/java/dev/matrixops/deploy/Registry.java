package dev.matrixops.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Daemon;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A container registry on loopback. */
final class Registry implements AutoCloseable {
  static final List<String> ARCHITECTURES = List.of("amd64", "arm64");

  private final Scratch files = Scratch.create();
  private final int port = Loopback.freePort();
  private final Daemon server =
      crane("registry", "serve", "--address", address())
          .start("registry-" + port)
          .awaitReady(() -> new Http(Loopback.url(port)).get("/v2/").isOk());

  String address() {
    return Loopback.HOST + ":" + port;
  }

  /** Pushes a base image whose only file, /architecture, tells its variants apart. */
  String pushBase() {
    String base = address() + "/base";
    Command index = crane("index", "append", "--tag", base);
    for (String architecture : ARCHITECTURES) {
      String variant = base + ":" + architecture;
      files.write("architecture", architecture);
      Command.of("tar", "-cf", "layer.tar", "architecture").in(files.path()).run().orFail();
      crane("append", "--new_layer", "layer.tar", "--new_tag", variant).run().orFail();
      crane("mutate", variant, "--set-platform", "linux/" + architecture).run().orFail();
      index.with("--manifest", variant);
    }
    index.run().orFail();
    return base;
  }

  /** Pushes what a folder in the OCI layout holds. */
  void push(Path layout, String reference) {
    crane("push", layout, reference).run().orFail();
  }

  /** For MAVEN_OPTS. They keep Jib out of the developer's home, and off the network. */
  String mavenOptions() {
    return String.join(
        " ",
        System.getenv().getOrDefault("MAVEN_OPTS", ""),
        "-Djib.disableUpdateChecks=true",
        "-Djib.baseImageCache=" + files.resolve("jib-cache"),
        "-Djib.configDirectory=" + files.resolve("jib-config"));
  }

  JsonNode config(String image, String architecture) {
    return Json.parse(crane("config", image, "--platform", "linux/" + architecture).run().orFail());
  }

  /** Returns a folder with the image's files. */
  Path pull(String image, String architecture) {
    Path root = Io.get(() -> Files.createTempDirectory(files.path(), architecture));
    crane("export", image, "image.tar", "--platform", "linux/" + architecture).run().orFail();
    Command.of("tar", "-xpf", files.resolve("image.tar"), "-C", root).run().orFail();
    return root;
  }

  @Override
  public void close() {
    server.kill();
    files.close();
  }

  private Command crane(Object... arguments) {
    return Command.of(Tools.go("crane"), arguments)
        .env("DOCKER_CONFIG", files.path())
        .in(files.path());
  }
}
