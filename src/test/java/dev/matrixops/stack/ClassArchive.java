package dev.matrixops.stack;

import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Makes the jar start sooner, with {@code -Djar.archive=true}. The first starts of a command list
 * the classes that they load, and later ones map those from an archive.
 */
final class ClassArchive {
  private static final int LISTED_STARTS = 6;
  private static final Map<String, ClassArchive> BY_COMMAND = new ConcurrentHashMap<>();

  private final Scratch files = Scratch.create();
  private int starts;
  private volatile boolean built;

  private ClassArchive() {}

  /** The JVM's options for one start of a command such as run or plan. */
  static List<String> options(String command) {
    return Boolean.getBoolean("jar.archive")
        ? BY_COMMAND.computeIfAbsent(command, key -> new ClassArchive()).next()
        : List.of();
  }

  private synchronized List<String> next() {
    if (++starts <= LISTED_STARTS) {
      return List.of("-XX:DumpLoadedClassList=" + files.resolve(starts + ".list"));
    }
    if (starts == LISTED_STARTS + 1) {
      Thread builder = new Thread(this::build, "class-archive");
      builder.setDaemon(true);
      builder.start();
    }
    return built ? List.of("-XX:SharedArchiveFile=" + files.resolve("archive")) : List.of();
  }

  private void build() {
    List<String> classes =
        Stream.of(files.path().toFile().listFiles())
            .map(File::toPath)
            .map(Io::read)
            // A process that still runs may have written half of a line.
            .flatMap(list -> list.substring(0, list.lastIndexOf('\n') + 1).lines())
            .filter(line -> !line.contains(" source: "))
            .map(line -> line.replaceFirst(" id: \\d+$", ""))
            .distinct()
            .toList();
    Command.of(Path.of(System.getProperty("java.home"), "bin", "java"), "-Xshare:dump")
        .with("@" + Checkout.file("deploy/jvm.options"))
        .with("-XX:SharedClassListFile=" + files.write("classes", String.join("\n", classes)))
        .with("-XX:SharedArchiveFile=" + files.resolve("archive"))
        .with("-cp", Checkout.file("target/matrix-user-operator.jar"))
        .atMost(Duration.ofMinutes(10))
        .run()
        .orFail();
    built = true;
  }
}
