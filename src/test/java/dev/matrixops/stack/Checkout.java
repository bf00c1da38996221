package dev.matrixops.stack;

import java.nio.file.Files;
import java.nio.file.Path;

/** The project's own files. Maven and hack/launch both start Java in the project's root. */
public final class Checkout {
  private Checkout() {}

  public static Path file(String relativePath) {
    Path path = Path.of(relativePath).toAbsolutePath();
    if (!Files.exists(path)) {
      throw new StackFailure(path + " is missing. Run `mvn package` in the project's root.");
    }
    return path;
  }

  static Path log(String name) {
    Path folder = Path.of("target", "logs").toAbsolutePath();
    return Io.get(() -> Files.createDirectories(folder)).resolve(name + ".log");
  }
}
