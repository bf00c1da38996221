package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import okio.ByteString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The import that runs each night: LDIF, groups, and the files of the night before. */
class ImportUpdateTest {
  private static final String LDIF = Io.read(Checkout.file("examples/import/directory.ldif"));
  private static final String ENTRA = Io.read(Checkout.file("examples/import/entra.csv"));
  private static final String WITHOUT_TWO = LDIF.replaceFirst("(?s)dn: uid=sample.two.*?\n\n", "");

  @TempDir private Path folder;

  private String said = "";

  @Test
  void groupsAndAdminsAreWrittenOnlyOnRequest() {
    assertThat(run(LDIF)).isZero();
    assertThat(spec("sample.one").fieldNames())
        .toIterable()
        .containsExactly("userId", "displayName", "threepids");

    assertThat(run(LDIF, "--overwrite", "--groups", "--admin-group", "matrix-admins")).isZero();

    assertThat(spec("sample.one").path("groups"))
        .isEqualTo(Json.of("[engineering, matrix-admins]"));
    assertThat(List.of("sample.one", "sample.two"))
        .extracting(name -> spec(name).path("admin").toString())
        .containsExactly("true", "false");
  }

  @Test
  void readsFoldedAndEncodedValuesAndNoPasswordOrFile() {
    String name = ByteString.encodeUtf8("Sämple Öne").base64();
    String entry =
        "cn:: "
            + name.substring(0, 4)
            + "\n "
            + name.substring(4)
            + "\nuserPassword: sample-password\njpegPhoto:< file:///missing";

    assertThat(run(LDIF.replace("cn: Sample One", entry).replace("\n", "\r\n"))).isZero();

    assertThat(spec("sample.one").path("displayName").asText()).isEqualTo("Sämple Öne");
    assertThat(said + Io.read(file("sample.one"))).doesNotContain("sample-password");
  }

  @Test
  void anExportThatWasCutShortIsRefused() {
    assertThat(run(LDIF + "\nsearch: 2\nresult: 4 Size limit exceeded\n", "--update")).isEqualTo(2);
    assertThat(said).contains("people may be missing");
    assertThat(file("sample.one")).doesNotExist();
  }

  @Test
  void groupsComeFromAColumnAndFromKeycloak() {
    assertThat(run("id,groups\na,eng;ops\n", "--column", "userId=id", "--groups")).isZero();
    assertThat(
            run(
                "{\"realm\": \"r\", \"users\": [{\"username\": \"b\", \"enabled\": true,"
                    + " \"groups\": [\"/eng/platform\"]}]}",
                "--groups",
                "--overwrite"))
        .isZero();

    assertThat(spec("a").path("groups")).isEqualTo(Json.of("[eng, ops]"));
    assertThat(spec("b").path("groups")).isEqualTo(Json.of("[eng, eng/platform]"));
  }

  @Test
  void aRenameAndAMoveKeepTheFileWithWhatWasAddedByHand() {
    run(LDIF, "--update", "--groups");
    Io.write(
        file("sample.two"),
        Io.read(file("sample.two"))
            .replace("  groups:\n", "  # On call.\n  suspended: false\n  groups:\n    - pager\n"));

    assertThat(
            run(
                LDIF.replace("member: uid=sample.two", "member: uid=nobody")
                    .replace("sample.two", "renamed"),
                "--update",
                "--groups"))
        .as(said)
        .isZero();

    assertThat(file("renamed")).doesNotExist();
    assertThat(file("sample.two")).content().contains("# On call.");
    assertThat(spec("sample.two"))
        .isEqualTo(
            Json.of(
                "{userId: sample.two, displayName: Sample Two, suspended: false, groups: [pager],"
                    + " threepids: [{medium: email, address: renamed@example.org}]}"));
  }

  @Test
  void whoIsDisabledOrGoneIsOffboardedUntilTheyAreBack() {
    run(LDIF, "--update");
    JsonNode before = spec("sample.two");

    for (String list :
        List.of(WITHOUT_TWO, LDIF.replace("sn: Two", "sn: Two\nnsAccountLock: TRUE"))) {
      assertThat(run(list, "--update")).isZero();
      assertThat(spec("sample.two").path("offboarded").asBoolean()).isTrue();

      assertThat(run(LDIF, "--update")).isZero();
      assertThat(spec("sample.two")).isEqualTo(before);
      assertThat(said).contains("no longer offboarded: sample.two");
    }
    run(LDIF, "--update");
    assertThat(said).contains("Added 0 and changed 0");
  }

  @Test
  void tooManyLeaversChangeNoFile() {
    run(LDIF, "--update");

    assertThat(run(WITHOUT_TWO.replace("Sample One", "Other"), "--update", "--max-leavers", "0"))
        .isEqualTo(2);

    assertThat(said).contains("sample.two", "--max-leavers");
    assertThat(spec("sample.one").path("displayName").asText()).isEqualTo("Sample One");
    assertThat(spec("sample.two").has("offboarded")).isFalse();
  }

  @Test
  void aListThatLosesEverybodyOrItsIdsIsRefused() {
    run(LDIF, "--update");

    assertThat(run(LDIF.replace("-4000-", "-4001-"), "--update")).isEqualTo(2);
    assertThat(said).contains("no longer lists 2 people");
    assertThat(run(LDIF.replaceAll("entryUUID.*\\n", ""), "--update")).isEqualTo(2);
    assertThat(said).contains("has no IDs");
  }

  @Test
  void aNewPersonWithALeaversNameGetsNothing() {
    run(LDIF, "--update");

    assertThat(run(LDIF.replace("000000000002", "000000000003"), "--update")).isZero();

    assertThat(said).contains("another person's account");
    assertThat(spec("sample.two").path("offboarded").asBoolean()).isTrue();
  }

  @Test
  void aLeaverWhoseIdWasNeverNotedIsNotTakenForANamesake() {
    run(LDIF);
    run(WITHOUT_TWO, "--update");

    assertThat(run(LDIF.replace("000000000002", "000000000003"), "--update")).isZero();

    assertThat(spec("sample.two").path("offboarded").asBoolean()).isTrue();
    assertThat(said).contains("matrixops.dev/directory-id");
  }

  @Test
  void anExportWithoutOperationalAttributesBringsNoLeaverBack() {
    run(LDIF.replace("sn: Two", "sn: Two\npwdAccountLockedTime: 000001010000Z"), "--update");

    assertThat(run(LDIF.replaceAll("entryUUID: .*\n", ""), "--update")).isEqualTo(2);

    assertThat(spec("sample.two").path("offboarded").asBoolean()).isTrue();
  }

  @Test
  void aTableThatLosesItsStatusColumnBringsNoLeaverBack() {
    String cut = ENTRA.replaceAll("(?m),(accountEnabled|True|False)$", "");
    run(ENTRA, "--update");

    assertThat(run(cut, "--update")).isEqualTo(2);

    assertThat(said).contains("who is disabled", "--column enabled=");
    assertThat(spec("sample.two").path("offboarded").asBoolean()).isTrue();
    assertThat(run(cut, "--update", "--column", "enabled=")).as(said).isZero();
    assertThat(spec("sample.two").has("offboarded")).isFalse();
  }

  @Test
  void aBlankStatusBringsNoLeaverBack() {
    run(ENTRA, "--update");

    assertThat(run(ENTRA.replaceAll("(?m)(True|False)$", ""), "--update")).isZero();

    assertThat(said).contains("is blank", "changed 0");
    assertThat(spec("sample.two").path("offboarded").asBoolean()).isTrue();
    run(ENTRA.replace("False", "True"), "--update");
    assertThat(spec("sample.two").has("offboarded")).isFalse();
  }

  @Test
  void anAddressThatLeavesTheListLeavesTheAccount() {
    String without = LDIF.replaceFirst("mail: sample.two.*\n", "");
    run(LDIF, "--update");

    run(without, "--update");
    assertThat(spec("sample.two").path("threepids").toString()).isEqualTo("[]");
    run(without, "--update");
    assertThat(said).contains("Added 0 and changed 0");

    run(LDIF, "--update");
    assertThat(spec("sample.two").path("threepids")).hasSize(1);
  }

  @Test
  void aListWithoutAnyAddressLeavesThemToTheirOwners() {
    run(LDIF, "--update");

    run(LDIF.replaceAll("mail: .*\n", ""), "--update");

    assertThat(spec("sample.two").has("threepids")).isFalse();
  }

  @Test
  void somebodysPhoneNumberIsNoSignThatEmailAddressesAreListed() {
    String list =
        """
        userPrincipalName,displayName,accountEnabled,mobilePhone,mail
        ann@example.org,Ann,True,,ann@example.org
        bob@example.org,Bob,True,+447700900123,
        """;
    run(list, "--update");
    assertThat(spec("ann").path("threepids")).hasSize(1);

    assertThat(run(list.replaceAll("(?m),[^,\n]*$", ""), "--update")).as(said).isZero();

    assertThat(spec("ann").has("threepids")).as(spec("ann").toString()).isFalse();
  }

  @Test
  void aFileThatWasAddedByHandIsNotGivenToANamesake() {
    run(WITHOUT_TWO, "--update", "--groups");
    String bot =
        """
        apiVersion: matrixops.dev/v1alpha1
        kind: MatrixUser
        metadata: {name: bot}
        spec: {userId: sample.two, groups: [bots], accessToken: {secretName: bot}}
        """;
    Io.write(file("bot"), bot);

    assertThat(run(LDIF, "--update", "--groups", "--auth-provider", "sso")).isZero();

    assertThat(file("bot")).hasContent(bot);
    assertThat(file("sample.two")).doesNotExist();
    assertThat(said).contains("bot.yaml");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--update", "--overwrite"})
  void aFileWithAFullUserIdNamesTheOptionThatKeepsIt(String option) {
    run(LDIF, "--server-name", "example.org");

    run(LDIF, option);

    assertThat(said).contains("add --server-name example.org");
  }

  private int run(String list, String... options) {
    StringWriter err = new StringWriter();
    Stream<String> line =
        Stream.of(
            "import",
            "-f",
            Io.write(folder.resolve("list"), list).toString(),
            "-d",
            folder.resolve("accounts").toString());
    int code =
        Main.execute(
            new PrintWriter(new StringWriter()),
            new PrintWriter(err),
            Stream.concat(line, Stream.of(options)).toArray(String[]::new));
    said = err.toString();
    return code;
  }

  private Path file(String name) {
    return folder.resolve("accounts/" + name + ".yaml");
  }

  private JsonNode spec(String name) {
    return Json.of(Io.read(file(name))).path("spec");
  }
}
