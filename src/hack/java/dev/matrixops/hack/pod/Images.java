package dev.matrixops.hack.pod;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.StackFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * The images that the node needs, as archives in target/pod. None is pulled: Jib builds the
 * operator's on a base that is made of this machine's JDK, and the others are its shell and curl.
 */
final class Images {
  static final String REPOSITORY = "localhost/matrix-user-operator";
  static final String PAUSE = "localhost/pause:local";
  static final String WORKLOAD = "examples/workload/deploy-bot.yaml";

  private static final String COPY_PROGRAMS =
      """
      mkdir -p bin
      for program in sh cat sleep curl; do cp -L "$(type -P $program)" bin; done
      """;
  private static final String COPY_LIBRARIES =
      """
      find "$PWD" -type f -exec ldd {} + 2>/dev/null | grep -o '/[^ ]*\\.so[^ :]*' | grep -v "^$PWD/" |
        sort -u | xargs cp --dereference --parents --target-directory .
      chmod -R a+rX .
      """;

  private final Path folder = Checkout.file("target").resolve("pod");
  private final String commit;

  /** {@code from} names the commit of the earlier release. */
  Images(String from) {
    Command.Result found =
        Command.of("git", "rev-parse", "--verify", "--end-of-options", from + "^{commit}").run();
    if (found.exitCode() != 0) {
      throw new StackFailure(
          "Git finds no commit %s here. Use a full clone, or name another with --from.%n%s"
              .formatted(from, found.err().strip()));
    }
    commit = found.out().strip();
  }

  /** The files of the earlier release. */
  Path earlier() {
    return folder.resolve(commit);
  }

  List<Path> archives() {
    return List.of(
        folder.resolve("shell.tar"),
        folder.resolve(commit + ".tar"),
        folder.resolve("checkout.tar"));
  }

  void build() {
    System.out.println("Building the images");
    Io.run(() -> Files.createDirectories(folder));
    try (Scratch work = Scratch.create()) {
      Path root = Io.get(() -> Files.createDirectory(work.resolve("root")));
      String curl = Json.of(Io.read(Checkout.file(WORKLOAD))).findValue("image").asText();
      Command.of("bash", "-ec", COPY_PROGRAMS + COPY_LIBRARIES).in(root).run().orFail();
      pack(root, folder.resolve("shell.tar"), PAUSE, "docker.io/" + curl);

      Command.of(Path.of(System.getProperty("java.home"), "bin", "jlink"), "--output", "java")
          .with("--add-modules=java.se,jdk.crypto.ec,jdk.httpserver,jdk.management,jdk.unsupported")
          .in(root)
          .run()
          .orFail();
      Command.of("bash", "-ec", COPY_LIBRARIES).in(root).run().orFail();
      Path base = work.resolve("base.tar");
      pack(root, base, "localhost/base:local");

      jib(Checkout.file("."), "checkout", base, folder.resolve("checkout.tar"));
      if (!Files.exists(folder.resolve(commit + ".tar"))) {
        buildEarlier(work, base);
      }
    }
  }

  private void buildEarlier(Scratch work, Path base) {
    Io.run(() -> Files.createDirectories(earlier()));
    Command.of("git", "archive", "--output", work.resolve("source.tar"), commit).run().orFail();
    Command.of("tar", "-xf", work.resolve("source.tar"), "-C", earlier()).run().orFail();
    Path image = earlier().resolve("image.tar");
    jib(earlier(), commit, base, image, "package", "-Dmaven.test.skip", "-Dchecks.skip");
    Io.run(() -> Files.move(image, folder.resolve(commit + ".tar")));
  }

  /** The tag of the earlier release's image. That of this checkout's is "checkout". */
  String earlierTag() {
    return commit;
  }

  private static void jib(Path project, String tag, Path base, Path image, Object... before) {
    Command.of("mvn", "--batch-mode", "--no-transfer-progress", "--quiet", before, "jib:buildTar")
        .with("-Dimage=" + REPOSITORY + ":" + tag, "-Djib.outputPaths.tar=" + image)
        .with("-Djib.from.image=tar://" + base, "-Djib.from.platforms=linux/" + architecture())
        .with(
            "-Djib.baseImageCache=" + base.resolveSibling("cache"),
            "-Djib.disableUpdateChecks=true")
        .in(project)
        .atMost(Duration.ofMinutes(30))
        .run()
        .orFail();
  }

  /** One layer, in the format of {@code docker save}. Left to itself, the image only sleeps. */
  private static void pack(Path root, Path archive, String... names) {
    try (Scratch image = Scratch.create()) {
      Path layer = image.resolve("layer.tar");
      Command.of("tar", "-cf", layer, "-C", root, ".").run().orFail();
      String config =
          """
          os: linux
          architecture: %s
          config: {Env: ["PATH=/java/bin:/bin"], Cmd: [sleep, infinity]}
          rootfs: {type: layers, diff_ids: ["sha256:%s"]}
          """;
      image.write("config.json", Json.of(config.formatted(architecture(), Io.sha256(layer))));
      JsonNode manifest =
          Json.object("Config", "config.json", "RepoTags", names, "Layers", List.of("layer.tar"));
      image.write("manifest.json", Json.of(List.of(manifest)));
      Command.of("tar", "-cf", archive, "manifest.json", "config.json", "layer.tar")
          .in(image.path())
          .run()
          .orFail();
    }
  }

  private static String architecture() {
    return System.getProperty("os.arch").replace("aarch64", "arm64");
  }
}
