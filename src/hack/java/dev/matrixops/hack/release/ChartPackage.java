package dev.matrixops.hack.release;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.Tools;
import java.nio.file.Path;
import java.util.regex.Matcher;

/** A copy of deploy/chart, so that a release can name its image and leave the checkout alone. */
final class ChartPackage {
  private final Path folder;

  ChartPackage(Path work) {
    folder = work.resolve("chart");
    Command.of("cp", "-R", Checkout.file("deploy/chart"), folder).run().orFail();
  }

  JsonNode metadata() {
    return Json.of(Io.read(folder.resolve("Chart.yaml")));
  }

  String version() {
    return metadata().path("version").asText();
  }

  /**
   * Edits the text, to keep the comments. It sets no digest, because that would win over a tag that
   * a user sets.
   */
  void nameImage(String repository) {
    Path file = folder.resolve("values.yaml");
    String values =
        Io.read(file)
            .replaceFirst(
                "(?m)^image:\n(  #.*\n)*  repository: .*",
                Matcher.quoteReplacement("image:\n  repository: " + repository));
    if (!Json.of(values).at("/image/repository").asText().equals(repository)) {
      throw new StackFailure("In deploy/chart/values.yaml, repository must be image's first key.");
    }
    Io.write(file, values);
  }

  /** Returns the archive. */
  Path pack(Path destination) {
    helm("package", folder, "--destination", destination).run().orFail();
    return destination.resolve(metadata().path("name").asText() + "-" + version() + ".tgz");
  }

  /** The namespace, the CRDs and the chart's defaults. An empty digest leaves the image its tag. */
  String manifest(String digest) {
    JsonNode namespace = Json.documents(Io.read(Checkout.file("deploy/operator.yaml"))).get(0);
    String name = namespace.at("/metadata/name").asText();
    return Json.toYaml(namespace)
        + helm("template", name, folder, "-n", name, "--set-string", "image.digest=" + digest)
            .run()
            .orFail();
  }

  /** With the user's own configuration, which has the logins to registries. */
  Command helm(Object... arguments) {
    return Command.of(Tools.helm(), arguments);
  }
}
