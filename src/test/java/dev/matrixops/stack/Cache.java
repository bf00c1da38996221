package dev.matrixops.stack;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import okio.ByteString;

/** Installed tools. They are kept outside the checkout, so that a fresh clone reuses them. */
final class Cache {
  private static final Duration HEARTBEAT = Duration.ofSeconds(15);
  private static final Map<Path, Object> INSTALLING = new ConcurrentHashMap<>();

  private Cache() {}

  /**
   * The folder for {@code name} as built from {@code inputs}. It counts only once it is marked
   * complete, so an interrupted installation starts again. A rename would do the same, but a Python
   * environment cannot be moved.
   */
  static Path entry(String name, String inputs, Consumer<Path> install) {
    String digest = ByteString.encodeUtf8(inputs).sha256().hex().substring(0, 8);
    Path folder = root().resolve(name + "-" + digest);
    if (!Files.exists(marker(folder))) {
      Io.run(() -> Files.createDirectories(root()));
      // A file lock keeps out other processes but not other threads.
      synchronized (INSTALLING.computeIfAbsent(folder, key -> new Object())) {
        installOnce(name, folder, install);
      }
    }
    return folder;
  }

  /** Runs one step of an installation, and shows that it is still going. */
  static void step(String name, Command command) {
    step(name, command, log -> "still at it");
  }

  /** Returns the step's output. {@code progress} says, from the output so far, how far it is. */
  static String step(String name, Command command, UnaryOperator<String> progress) {
    Instant start = Instant.now();
    Path log = Io.write(Checkout.log("install-" + name), "");
    try (Daemon step = command.start("install-" + name)) {
      while (!step.exitsWithin(HEARTBEAT)) {
        Duration spent = Duration.between(start, Instant.now());
        System.err.printf(
            "  %d:%02d  %s%n",
            spent.toMinutes(), spent.toSecondsPart(), progress.apply(Io.read(log)));
      }
      if (step.awaitExit() != 0) {
        throw step.failure("failed");
      }
      return Io.read(log);
    }
  }

  private static void installOnce(String name, Path folder, Consumer<Path> install) {
    Io.run(
        () -> {
          try (FileChannel lock = FileChannel.open(Path.of(folder + ".lock"), CREATE, WRITE)) {
            if (lock.tryLock() == null) {
              System.err.println("Waiting for another process that is installing " + name);
              lock.lock();
            }
            if (!Files.exists(marker(folder))) {
              System.err.println("Installing " + name + " into " + root() + " (first run only)");
              Command.of("rm", "-rf", folder).run().orFail();
              install.accept(Files.createDirectory(folder));
              Files.createFile(marker(folder));
            }
          }
        });
  }

  private static Path marker(Path folder) {
    return folder.resolve(".complete");
  }

  private static Path root() {
    String xdg = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
    String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
    Path caches = xdg.isEmpty() ? Path.of(home, ".cache") : Path.of(xdg);
    return caches.resolve("matrix-user-operator").toAbsolutePath();
  }
}
