package dev.matrixops.stack;

import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;

/** A private temporary folder that is removed on close, or when this JVM ends in any way. */
public final class Scratch implements AutoCloseable {
  // The second attempt is for files that a dying server wrote during the first.
  private static final String REMOVE_AT_END_OF_INPUT =
      "trap '' HUP INT TERM; read -r _; rm -rf \"$0\" || { sleep 2; rm -rf \"$0\"; }";

  private final Path path;
  private final Process remover;

  private Scratch(Path path) {
    this.path = path;
    this.remover =
        Io.get(
            new ProcessBuilder("/bin/sh", "-c", REMOVE_AT_END_OF_INPUT, path.toString())
                    .redirectOutput(Redirect.DISCARD)
                    .redirectError(Redirect.DISCARD)
                ::start);
  }

  public static Scratch create() {
    return new Scratch(Io.get(() -> Files.createTempDirectory("matrix-user-operator-")));
  }

  public Path path() {
    return path;
  }

  public Path resolve(String name) {
    return path.resolve(name);
  }

  public Path write(String name, Object content) {
    return Io.write(resolve(name), content);
  }

  @Override
  public void close() {
    Io.run(remover.getOutputStream()::close);
    Io.run(remover::waitFor);
  }
}
