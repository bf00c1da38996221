package dev.matrixops.importer;

import static dev.matrixops.importer.Lists.PASSWORD;
import static dev.matrixops.importer.Lists.columns;
import static dev.matrixops.importer.Lists.example;
import static dev.matrixops.importer.Lists.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MistakesTest {
  private static final String KETESA = "id,displayname,password,admin,threepids\n";

  @Test
  void everyErrorIsListedInOneRunAndNoManifestIsMade() {
    Import.Result result =
        read(
            "Staff\n\n"
                + KETESA
                + """
                sample,"Two
                lines",x,no,email:sample@example.org
                ,Blank,x,perhaps,
                SAMPLE,Again,x,,
                other,Other,x,,email:SAMPLE@example.org
                """);

    assertThat(result.documents()).isEmpty();
    assertThat(result.errors())
        .containsExactly(
            "row 5, column \"id\": is blank; name the account",
            "row 5, column \"admin\": must be one of true, false, yes, no, 1, 0",
            "row 6, column \"id\": gives the same account as row 4",
            "row 7, column \"threepids\": can belong to only one account, and is also in row 4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          12345,A,x                            | column "id": gives a name of digits alone
          1.2E+11,A,x                          | column "id": is a number
          a:example.org,A,x                    | column "id": has a space or a colon
          @a,A,x                               | column "id": must be a user name, or a full ID
          a@b@example.org,A,x                  | column "id": must be one address
          {{name}},A,x                         | column "id": is a template
          a,A,x,,a@example.org                 | column "threepids": must read like
          a,A,x,,email:a                       | column "threepids": must hold an email address
          a,Sample, A,sample-password,,        | column "admin": may hold a password
          a,Sample, A,sample-password,no,x     | has 6 cells, but the header has 5
          a,sample-password                    | column "password": is missing
          a,"A,sample-password,,~b,B",x,,      | column "displayname": seems to hold the next row
          a,"A,sample-password,,~b,B,x,,       | has a quote that does not end its cell
          """)
  void aRowThatIsAmbiguousIsRefusedWithoutBeingQuoted(String row, String error) {
    assertThat(read(KETESA + row.replace('~', '\n')).errors())
        .singleElement()
        .asString()
        .startsWith("row 2")
        .contains(error);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          id,password,displayname,avatar_url~a,half,sample-password,A,
          id,department,password,displayname,admin~a,Sales, north,sample-password,,
          id,Password (temporary),displayname,avatar_url~a,half,sample-password,A,
          """)
  void aPasswordThatMayHaveSlippedIntoTheNextColumnIsRefused(String list) {
    assertThat(read(list.replace('~', '\n')).errors())
        .singleElement()
        .asString()
        .startsWith("row 2, column \"displayname\": may hold a password");
  }

  @Test
  void aBlankCellTooManyIsPointedOut() {
    Import.Result result = read("id,displayname,desk\na,Sample, A,\nb,B,");

    assertThat(result.documents()).hasSize(2);
    assertThat(result.warnings()).anyMatch(line -> line.startsWith("row 2: has more cells"));
  }

  @Test
  void aJoinedFileWithOtherColumnsIsRefused() {
    String second = "id,password,displayname\nb,sample-password,B";

    assertThat(read("id,displayname,password\na,A,x\n" + second).errors())
        .singleElement()
        .asString()
        .startsWith("row 3: is a header with other columns");
  }

  @Test
  void aRowWithAnotherSeparatorIsNoName() {
    assertThat(read("id,displayname,admin\na;A;1\nb|B|0\nc,C,0").errors())
        .hasSize(2)
        .allMatch(line -> line.contains("column \"id\": has a comma, a semicolon or a |"));
  }

  @Test
  void aLocalpartThatSynapseWouldNotCreateIsPointedOut() {
    assertThat(read("id,displayname\n_a,\n@_b:example.org,\nc_,").warnings())
        .singleElement()
        .asString()
        .startsWith("rows 2, 3, column \"id\": is kept as it is");
  }

  @Test
  void whatTheClusterWouldRefuseIsTracedToItsColumn() {
    assertThat(read("id,displayname,erased\na," + "x".repeat(257) + ",\nb,,1").errors())
        .containsExactly(
            "row 2, column \"displayname\": spec.displayName must have at most 256 characters, not"
                + " 257",
            "row 3, column \"erased\": spec.erased needs deactivated: true as well");
  }

  @Test
  void aListThatWasCutShortUnlocksNobody() {
    assertThat(read("userPrincipalName,displayName,accountEnabled\na@example.org,Sam").errors())
        .singleElement()
        .asString()
        .startsWith("row 2, column \"accountEnabled\": is missing");
  }

  @Test
  void twoDomainsCannotShareAName() {
    assertThat(read("userPrincipalName\na@example.org\nA@example.net").errors())
        .containsExactly("row 3, column \"userPrincipalName\": gives the same account as row 2");
  }

  @Test
  void aListIsAboutOneServer() {
    String list = "id,displayname\n@a:example.org,\n@b:example.net,";
    Request net =
        new Request(
            Optional.empty(),
            Map.of(),
            Optional.empty(),
            Optional.of("example.net"),
            false,
            Optional.empty(),
            false);

    assertThat(read(list).errors())
        .containsExactly("row 3, column \"id\": names another server than row 2");
    assertThat(read(list, net).errors())
        .containsExactly("row 2, column \"id\": is not an account of example.net");
  }

  @Test
  void aListOfNobodyIsAnError() {
    assertThat(read(KETESA).errors()).containsExactly("lists nobody");
  }

  @Test
  void anEntryOfJsonIsFoundByItsLine() {
    assertThat(
            read("""
            {"users": [
              {"id": "a"},
              {"id": "@b:example.org", "displayName": {"x": "sample-password"}},
              {"id": "@c:example.org", "joinedRooms": [{"roomId": "!a:b", "powerLevel": 1.5}]},
              "sample-password"]}
            """)
                .errors())
        .containsExactly(
            "line 2, key \"id\": must be a full ID, such as @name:example.org",
            "line 3, key \"displayName\": must be plain text",
            "line 4, key \"joinedRooms\": has a power level that is no whole number",
            "line 5: is no user with keys and values");
  }

  @Test
  void rowsWithOneWarningShareALine() {
    String guests = "sample#EXT#@example.org,true\n".repeat(12);

    assertThat(read("userPrincipalName,accountEnabled\n" + guests).warnings())
        .containsExactly("rows 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 2 more: left out: a guest");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ~                                                            | is empty
          a,Sample,sample-password                                     | --column userId=HEADER
          First Name,Email Address~A,a@example.org                     | google needs a column Last Name
          id,Display Name,display_name~a,b,c                           | several columns for displayName
          {"realm": "a", "users": [{"secret": sample-password}]}       | not valid JSON
          {"users": [{"username": "a", "username": "b"}]}              | repeats a key
          {"realm": "a", "users": [{"username": "a"}                   | not valid JSON
          {"realm": "a"}                                               | kc.sh export
          [{"realm": "a"}, {"realm": "b"}]                             | list of realms
          {"kind": "List"}                                             | no Keycloak realm
          matrix_user_creator_users_additional:~- a: *sample-password  | not valid YAML at line 2
          matrix_user_creator_users_additional: "{{ users }}"          | to a list
          """)
  void aFileThatCannotBeReadIsExplained(String text, String message) {
    assertUnreadable(() -> read(text.replace('~', '\n')), message);
  }

  @Test
  void optionsThatDoNotFitTheListAreExplained() {
    String list = example("ketesa.csv");
    Request linked = Lists.authProvider("oidc-sample");

    assertUnreadable(
        () -> read(list, columns(Map.of(Column.DISPLAY_NAME, "password"))), "never imported");
    assertUnreadable(
        () -> read(list, columns(Map.of(Column.EMAIL, "mail"))),
        "no column \"mail\" for email, only: id, displayname");
    assertUnreadable(
        () -> read(list, columns(Map.of(Column.EXTERNAL_ID, "id"))), "needs --auth-provider");
    assertUnreadable(() -> read(example("entra.csv"), linked), "--column externalId=HEADER");
  }

  @Test
  void aPersonsRowIsNotTakenForTheHeader() {
    Request request = columns(Map.of(Column.USER_ID, "User", Column.ADMIN, "Admin"));

    assertUnreadable(
        () -> read("Login,Password\nadmin,sample-password", request), "no header row with");
  }

  @Test
  void bytesThatAreNoOneTextAreRefused() {
    byte[] mixed = "id,displayname\na,\u00c3\u00b6\nb,\u00f6".getBytes(ISO_8859_1);

    assertUnreadable(() -> read(mixed, columns(Map.of())), "line 3 is not valid UTF-8");
    assertUnreadable(() -> read("PK\u0003\u0004"), "save the sheet as CSV");
  }

  @Test
  void aListBeyondALimitIsRefused(@TempDir Path folder) throws IOException {
    Path huge = folder.resolve("huge.csv");
    try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
      sparse.setLength((256 << 20) + 1);
    }

    assertUnreadable(() -> ListText.read(huge), "larger than 256 MiB");
    assertUnreadable(() -> read("id,displayname\n" + "a\n".repeat(500_001)), "500000 people");
    assertUnreadable(() -> read("id,displayname" + ",x".repeat(999)), "1000 columns");
  }

  private static void assertUnreadable(ThrowableAssert.ThrowingCallable reading, String message) {
    assertThatThrownBy(reading)
        .isInstanceOf(UnreadableListException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining(PASSWORD);
  }
}
