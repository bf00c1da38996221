package dev.matrixops.stack;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import okio.ByteString;

/** I/O without checked exceptions: here a failure can only end the run. */
public final class Io {
  /** Work that yields a value. */
  public interface Source<T> {
    T get() throws IOException, InterruptedException;
  }

  /** Work that yields nothing. */
  public interface Action {
    void run() throws IOException, InterruptedException;
  }

  private Io() {}

  public static <T> T get(Source<T> source) {
    try {
      return source.get();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted", e);
    }
  }

  public static void run(Action action) {
    get(
        () -> {
          action.run();
          return null;
        });
  }

  /** Tolerates a half-written character, since the file may be a log that is still growing. */
  public static String read(Path file) {
    return new String(get(() -> Files.readAllBytes(file)), UTF_8);
  }

  public static String sha256(Path file) {
    return ByteString.of(get(() -> Files.readAllBytes(file))).sha256().hex();
  }

  public static Path write(Path file, Object content) {
    return get(() -> Files.writeString(file, content.toString()));
  }
}
