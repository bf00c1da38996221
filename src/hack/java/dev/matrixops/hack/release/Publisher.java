package dev.matrixops.hack.release;

import static java.util.stream.Collectors.joining;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Scratch;
import dev.matrixops.stack.StackFailure;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a release of the jar in target/. The folder is filled only when every step has worked. */
@CommandLine.Command(name = "hack/release", description = "Makes a release in a folder.")
public final class Publisher implements Callable<Integer> {
  private static final String NAME = "matrix-user-operator";
  // Jib would take a first word without a dot or a port for an account on Docker Hub, and push
  // there.
  private static final String HOST = "(localhost|[\\w-]+(\\.[\\w-]+)+)(:\\d+)?|[\\w-]+:\\d+";
  private static final String REGISTRY = "(" + HOST + ")(/[a-z0-9]+([._-]+[a-z0-9]+)*)*";

  @Parameters(paramLabel = "FOLDER", description = "A folder that is new or empty.")
  private Path folder;

  @Option(
      names = "--registry",
      paramLabel = "HOST/PATH",
      description = "Push the image and the chart below this address.")
  private String registry;

  @Option(names = "--plain-http", description = "The registry has no TLS.")
  private boolean plainHttp;

  @Option(names = "--base-image", paramLabel = "IMAGE", description = "Build the image on this.")
  private String baseImage;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  private boolean help;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Publisher()).execute(arguments));
  }

  @Override
  public Integer call() {
    Path target = Path.of(System.getProperty("hack.caller", "")).resolve(folder).toAbsolutePath();
    try (Scratch work = Scratch.create()) {
      checkArguments(target);
      Path draft = Io.get(() -> Files.createDirectory(work.resolve("release")));
      make(draft, new ChartPackage(work.path()));
      Command.of("cp", "-R", draft + "/.", target).run().orFail();
      System.out.printf("Made %s:%n%s", target, String.join("\n", filesIn(target)).indent(2));
      return 0;
    } catch (StackFailure | UncheckedIOException e) {
      System.err.println(e.getMessage());
      return 1;
    }
  }

  private void checkArguments(Path target) {
    if (registry == null && (plainHttp || baseImage != null)) {
      throw new StackFailure("--plain-http and --base-image need --registry.");
    }
    if (registry != null && !registry.matches(REGISTRY)) {
      throw new StackFailure(
          "--registry takes a host with a dot or a port, and a lower-case path, with no scheme or"
              + " tag, such as registry.example.org/platform.");
    }
    String[] contents = target.toFile().list();
    if (Files.exists(target) && (contents == null || contents.length > 0)) {
      throw new StackFailure(target + " is not an empty folder. Remove it, or name another.");
    }
    // Before anything is pushed, since that cannot be taken back.
    Io.run(() -> Files.createDirectories(target));
  }

  private void make(Path draft, ChartPackage chart) {
    String version = chart.version();
    String stem = NAME + "-" + version;
    Path jar = Checkout.file("target/" + NAME + ".jar");
    String built = OperatorProcess.jar("--version").run().orFail().strip();
    if (!List.of(built.split("\\s+")).contains(version)) {
      throw new StackFailure(
          "The chart has the version %s, but the jar says: %s. Give pom.xml and Chart.yaml the same."
              .formatted(version, built));
    }
    Io.run(() -> Files.copy(jar, draft.resolve(stem + ".jar")));
    packPlugin(jar, draft.resolve("kubectl-matrix-" + version + ".tar.gz"));
    Schemas.write(Checkout.file("crds"), draft.resolve("schemas"));
    maven("cyclonedx:makeBom").run().orFail();
    Io.run(() -> Files.copy(Checkout.file("target/bom.json"), draft.resolve(stem + ".cdx.json")));

    // Helm may still have to be installed, and that should fail before anything is pushed.
    chart.helm("version").run().orFail();
    String digest = "";
    if (registry == null) {
      System.out.println(
          "Without --registry, the chart and the manifest name a placeholder image.");
    } else {
      digest = pushImage(registry + "/" + NAME + ":" + version);
      chart.nameImage(registry + "/" + NAME);
    }
    Path archive = chart.pack(draft);
    OciLayout.write(chart.metadata(), archive, draft.resolve(stem + "-chart.oci.tar"));
    Io.write(draft.resolve("install.yaml"), chart.manifest(digest));
    Io.write(
        draft.resolve("SHA256SUMS"),
        filesIn(draft).stream()
            .map(file -> Io.sha256(draft.resolve(file)) + "  " + file + "\n")
            .collect(joining()));
    if (registry != null) {
      String charts = "oci://" + registry + "/charts";
      chart.helm("push", archive, charts, "--plain-http=" + plainHttp).run().orFail();
      System.out.printf("Pushed %s/%s:%s%n", charts, NAME, version);
    }
  }

  /** Returns the image's digest. */
  private String pushImage(String image) {
    Command jib = maven("jib:build", "-Dimage=" + image);
    if (plainHttp) {
      jib.with("-Djib.allowInsecureRegistries=true");
    }
    if (baseImage != null) {
      jib.with("-Djib.from.image=" + baseImage);
    }
    jib.run().orFail();
    System.out.println("Pushed " + image);
    return Io.read(Checkout.file("target/jib-image.digest")).strip();
  }

  private static void packPlugin(Path jar, Path archive) {
    Path launchers = Checkout.file("deploy/kubectl");
    // Nothing of this machine or this moment goes in, so that the same files give the same archive.
    Command.of("tar", "--mtime=2026-01-01T00:00:00Z", "--mode=a+rX,go-w")
        .with("--owner=0", "--group=0", "--numeric-owner", "-czf", archive)
        .with("-C", launchers, filesIn(launchers))
        .with("-C", jar.getParent(), jar.getFileName())
        .run()
        .orFail();
  }

  private static Command maven(Object... arguments) {
    return Command.of("mvn", "--batch-mode", "--no-transfer-progress", "--quiet", arguments)
        .atMost(Duration.ofHours(1));
  }

  private static List<String> filesIn(Path folder) {
    try (Stream<Path> files = Io.get(() -> Files.walk(folder))) {
      return files
          .filter(Files::isRegularFile)
          .map(file -> folder.relativize(file).toString())
          .sorted()
          .toList();
    }
  }
}
