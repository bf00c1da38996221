package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.importer.Column;
import dev.matrixops.importer.Format;
import dev.matrixops.stack.Io;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportCommandTest {
  private static final String LIST = "examples/import/microsoft-365.csv";

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir private Path folder;

  @Test
  void theOptionsShapeEveryManifest() {
    assertThat(
            run(
                "-f examples/import/other.csv --column userid=Login --column enabled=Employed"
                    + " --server-name example.org -n team-a --homeserver matrix/main"
                    + " --mode observe --adopt --deletion-policy lock"))
        .isZero();

    assertThat(out.toString())
        .endsWith(
            """
            ---
            apiVersion: matrixops.dev/v1alpha1
            kind: MatrixUser
            metadata:
              name: sample.two
              namespace: team-a
            spec:
              userId: "@sample.two:example.org"
              homeserverRef:
                name: main
                namespace: matrix
              mode: Observe
              adopt: true
              deletionPolicy: Lock
              locked: true
            """);
    assertThat(err.toString().lines())
        .filteredOn(line -> !line.equals("Read 1 of 2 people"))
        .containsExactly(
            "warning: examples/import/other.csv: columns left out: Full name, Work email, Desk",
            "Read as csv. Wrote 2 manifests.");
  }

  @Test
  void aFolderGetsWhatStandardOutputWould() {
    Path accounts = folder.resolve("new/accounts");

    assertThat(run("-f " + LIST + " -d " + accounts)).isZero();
    assertThat(out.toString()).isEmpty();
    run("-f " + LIST);

    assertThat(accounts.toFile().list())
        .containsExactlyInAnyOrder("sample.one.yaml", "sample.two.yaml");
    assertThat(
            Io.read(accounts.resolve("sample.one.yaml"))
                + Io.read(accounts.resolve("sample.two.yaml")))
        .isEqualTo(out.toString());
  }

  @Test
  void filesAreReplacedOnlyOnRequestAndNoneIsDeleted() {
    Path listed = Io.write(folder.resolve("sample.one.yaml"), "old");
    Path other = Io.write(folder.resolve("other.yaml"), "old");

    assertThat(run("-f " + LIST + " -d " + folder)).isEqualTo(2);
    assertThat(listed).hasContent("old");
    assertThat(run("-f " + LIST + " --overwrite -d " + folder)).isZero();

    assertThat(listed).content().contains("userId: sample.one");
    assertThat(other).hasContent("old");
  }

  @Test
  void aFileThatCannotBeWrittenLeavesTheFolderAsItWas() throws IOException {
    Files.createDirectory(folder.resolve("sample.two.yaml"));

    assertThat(run("-f " + LIST + " --overwrite -d " + folder)).isEqualTo(2);

    assertThat(folder.toFile().list()).containsExactly("sample.two.yaml");
  }

  @Test
  void withAnErrorAllAreListedAndNothingIsWritten() {
    Path list = Io.write(folder.resolve("list.csv"), "id,displayname\na,A\n" + ",B\n".repeat(60));

    assertThat(run("-f " + list)).isEqualTo(2);
    assertThat(err.toString().lines().filter(line -> line.startsWith("error: "))).hasSize(60);
    assertThat(run("-f " + list + " -d " + folder.resolve("accounts"))).isEqualTo(2);

    assertThat(out.toString()).isEmpty();
    assertThat(folder.resolve("accounts")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-f missing.csv | missing.csv: no such file",
        "-f examples | examples: cannot be read",
        "-f pom.xml | no list of a known format",
        "-f pom.xml --format entra | no header row of the format entra",
        "-f pom.xml --format ldap | expected one of",
        "-f pom.xml --column name=Name | FIELD is one of userId, displayName",
        "-f pom.xml --column email | FIELD=HEADER",
        "-f pom.xml --column email=a --column email=b | twice",
        "-f pom.xml --auth-provider= | is blank",
        "-f pom.xml --server-name https://example.org | such as example.org",
        "-f pom.xml --deletion-policy Erase | expected one of",
        "-f pom.xml -d pom.xml | Check that it is a folder"
      })
  void aMistakeIsExplainedWithoutAStackTrace(String line, String remedy) {
    assertThat(run(line)).isEqualTo(2);

    assertThat(err.toString()).startsWith("error: ").contains(remedy).doesNotContain("\tat ");
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void theManualHasEveryOptionFormatAndField() {
    assertThat(run("--help")).isZero();

    assertThat(Io.read(Path.of("docs/import.md")))
        .contains(
            Pattern.compile("--[a-z][a-z-]+")
                .matcher(out.toString())
                .results()
                .map(MatchResult::group)
                .filter(option -> !option.matches("--help|--version"))
                .toList())
        .contains(
            Stream.<Object>concat(Stream.of(Format.values()), Stream.of(Column.values()))
                .map(name -> "`" + name + "`")
                .toList());
  }

  private int run(String line) {
    return Main.execute(new PrintWriter(out), new PrintWriter(err), ("import " + line).split(" "));
  }
}
