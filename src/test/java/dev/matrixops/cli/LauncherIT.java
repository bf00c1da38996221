package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Wait;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The script behind kubectl matrix, and the archive of classes that it keeps. */
class LauncherIT {
  private static final String LIST = "id,displayname\nsample,Sample";

  @TempDir private Path folder;
  private Path jar;

  @BeforeEach
  void install() throws IOException {
    jar =
        Files.copy(
            Checkout.file("target/matrix-user-operator.jar"), folder.resolve("operator.jar"));
  }

  @Test
  void laterRunsTakeTheirClassesFromAnArchiveUntilTheJarChanges() throws IOException {
    Command.Result first = importing(LIST).run();
    // It is built at a low priority, so other tests can hold it up for long.
    Wait.atMost(Duration.ofMinutes(10))
        .ignoreException(UncheckedIOException.class)
        .untilAsserted(() -> assertThat(cached()).contains("archive"));
    Command.Result second = importing(LIST).run();
    // With this option, Java refuses to start unless the archive fits.
    Command.Result strict = importing(LIST).env("_JAVA_OPTIONS", "-Xshare:on " + log()).run();

    assertThat(first.orFail()).contains("userId: sample");
    assertThat(second).isEqualTo(first);
    assertThat(strict.orFail()).isEqualTo(first.out());
    assertThat(folder.resolve("loaded"))
        .content()
        .contains("dev.matrixops.importer.Import source: shared objects file");

    Files.setLastModifiedTime(jar, FileTime.fromMillis(0));

    assertThat(importing("").run().exitCode()).isEqualTo(2);
    assertThat(cached()).as("neither the old archive, nor the classes of a failure").isEmpty();
  }

  @Test
  void itRunsWithoutACache() {
    for (Object cache : List.of("", jar.resolve("no-folder"))) {
      Command.Result result = importing(LIST).env("MATRIXOPS_CACHE", cache).run();

      assertThat(result.orFail()).contains("userId: sample");
      assertThat(result.err()).isEqualTo("Read as ketesa. Wrote 1 manifest.\n");
    }
    assertThat(folder.resolve("the cache")).doesNotExist();
  }

  private Command importing(String list) {
    return Command.of(Checkout.file("deploy/kubectl/kubectl-matrix"), "import", "-f", "-")
        .env("JAVA_HOME", System.getProperty("java.home"))
        .env("MATRIXOPS_JAR", jar)
        .env("XDG_CACHE_HOME", folder.resolve("the cache"))
        .input(list);
  }

  private String log() {
    return "-Xlog:class+load:file=" + folder.resolve("loaded");
  }

  private List<String> cached() {
    try (Stream<Path> files = Io.get(() -> Files.walk(folder.resolve("the cache")))) {
      return files.filter(Files::isRegularFile).map(file -> file.getFileName().toString()).toList();
    }
  }
}
