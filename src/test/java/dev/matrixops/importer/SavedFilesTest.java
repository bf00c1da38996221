package dev.matrixops.importer;

import static dev.matrixops.importer.Lists.columns;
import static dev.matrixops.importer.Lists.example;
import static dev.matrixops.importer.Lists.read;
import static dev.matrixops.importer.Lists.specs;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A list gives the same manifests however it was saved. */
class SavedFilesTest {
  private static final String CLEAN = example("entra.csv");

  static Stream<Named<UnaryOperator<String>>> edits() {
    String header = CLEAN.lines().findFirst().orElseThrow();
    return Stream.of(
        Named.of("semicolons", text -> text.replace(',', ';')),
        Named.of("tabs", text -> text.replace(',', '\t')),
        Named.of("Excel's hint", text -> "sep=;\r\n" + text.replace(',', ';')),
        Named.of("PowerShell's type", text -> "#TYPE Sample.User\n" + text),
        Named.of("a title", text -> "\"Staff, all of them,,\n,,,\n\n" + text),
        Named.of("CRLF", text -> text.replace("\n", "\r\n")),
        Named.of("CR", text -> text.replace('\n', '\r')),
        Named.of("no last line end", String::strip),
        Named.of("empty rows", text -> text.replace("\n", "\n\n, ,,,,\n")),
        Named.of("empty columns", text -> text.replaceAll("(?m)^(.+)$", ",$1,,")),
        Named.of("padding", text -> text.replace(",", "\u00a0 ,\t ")),
        Named.of("quotes", text -> text.replaceAll("[^,\n]+", " \"$0\"")),
        Named.of("capitals", text -> text.replace(header, header.toUpperCase(Locale.ROOT))),
        Named.of("spaced headers", text -> text.replace("displayName", "Display name [Required]")),
        Named.of("a wrapped header", text -> text.replace("displayName", "\"display\nname\"")),
        Named.of("other words", text -> text.replace("True", "ON").replace("False", "FALSCH")),
        Named.of("loose accents", text -> Normalizer.normalize(text, Normalizer.Form.NFD)),
        Named.of("joined files", text -> text + "\uFEFF" + header + "\n"),
        Named.of("joined files in other cases", text -> text + header.toUpperCase(Locale.ROOT)),
        Named.of("columns in another order", text -> text.replaceAll("(?m)^(.*),(.*)$", "$2,$1")),
        Named.of("rows in another order", text -> text.replaceFirst("\n(.*\n)(.*\n)", "\n$2$1")));
  }

  @ParameterizedTest
  @MethodSource("edits")
  void anEditOfFormChangesNoByte(UnaryOperator<String> edit) {
    assertThat(edit.apply(CLEAN)).isNotEqualTo(CLEAN);
    assertThat(read(edit.apply(CLEAN)).documents()).hasSize(2).isEqualTo(read(CLEAN).documents());
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16LE, false",
    "UTF-16BE, true",
    "UTF-16BE, false",
    "UTF-32LE, true",
    "windows-1252, false"
  })
  void theEncodingChangesNoByte(Charset charset, boolean marked) {
    for (String file : List.of("entra.csv", "keycloak.json", "ansible.yml")) {
      byte[] saved = ((marked ? "\uFEFF" : "") + example(file)).getBytes(charset);

      assertThat(read(saved, columns(Map.of())).documents())
          .hasSize(2)
          .isEqualTo(read(example(file)).documents());
    }
  }

  @Test
  void onlyAGuessedEncodingIsPointedOut() {
    byte[] windows = CLEAN.getBytes(Charset.forName("windows-1252"));

    assertThat(read(windows, columns(Map.of())).warnings()).anyMatch(line -> line.contains("1252"));
    assertThat(read(CLEAN.replace('\u00d6', 'O')).warnings())
        .noneMatch(line -> line.contains("1252"));
  }

  @Test
  void aTitleThatReadsLikeTheHeaderIsNotTakenForIt() {
    Lists.assertSpecs(
        read("Login\nLogin;Desk\nsample;1", columns(Map.of(Column.USER_ID, "Login"))),
        "userId: sample");
  }

  @Test
  void aPersonWhoReadsLikeAHeaderIsNotTakenForOne() {
    Request request = columns(Map.of(Column.USER_ID, "User"));

    Lists.assertSpecs(read("User\nuser", request), "userId: user");
    Lists.assertSpecs(read("User,Name,Role,Admin\nadmin,A,user,yes", request), "userId: admin");
  }

  @Test
  void aSeparatorAtTheEndOfEachRowChangesNoByte() {
    String clean = example("ketesa.csv");

    assertThat(read(clean.replace("\n", ",\n").replaceFirst(",\n", "\n")).documents())
        .isNotEmpty()
        .isEqualTo(read(clean).documents());
  }

  @Test
  void aCellStaysText() {
    List<String> pieces =
        List.of(
            "no",
            "1e3",
            ": ",
            "{{",
            "\n",
            "---",
            " #",
            "\"",
            "'",
            "\\",
            ";",
            "\u001b",
            "&",
            "\ud83e\udd16");
    Random random = new Random(7);
    List<String> names = new ArrayList<>(List.of("no", "null", "0123", "~", "=1+1", "a,b"));
    while (names.size() < 300) {
      String name =
          random.ints(4, 0, pieces.size()).mapToObj(pieces::get).collect(Collectors.joining());
      names.add(name.isBlank() ? "y" : name.strip());
    }
    StringBuilder list = new StringBuilder("id,displayname\n");
    for (int i = 0; i < names.size(); i++) {
      list.append("sample-%03d,\"%s\"\n".formatted(i, names.get(i).replace("\"", "\"\"")));
    }

    assertThat(specs(read(list.toString())))
        .extracting(spec -> spec.path("displayName").textValue())
        .isEqualTo(names);
  }
}
