package dev.matrixops.importer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.cli.Main;
import dev.matrixops.stack.Command;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In a JVM of its own, a list gives manifests or a refusal that names the cause. */
class SmallHeapTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          id,displayname~              | a#,Sample~              | 5000     | Wrote 5000 manifests
          id,displayname~              | a#,Sample~              | 100000   | is too large for Java's
          id,displayname~a,            | xxxxxxxxxxxxxxxx        | 4000000  | row 2: is longer than
          id,displayname~a,A~b,"B~     | sample,Sample One~      | 3000000  | row 3: is longer than
          [{"username": "              | xxxxxxxxxxxxxxxx        | 4000000  | a value of more than
          """)
  void aListNeverExhaustsTheMemory(String start, String piece, int times, String message)
      throws IOException {
    Path list = folder.resolve("list");
    try (Writer out = Files.newBufferedWriter(list)) {
      out.write(start.replace('~', '\n'));
      String text = piece.replace('~', '\n');
      for (int i = 0; i < times; i++) {
        out.write(text.contains("#") ? text.replace("#", String.valueOf(i)) : text);
      }
    }

    Command.Result result =
        Command.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx48m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "import",
                "-f",
                list.toString())
            .run();

    assertThat(result.err()).contains(message);
  }
}
