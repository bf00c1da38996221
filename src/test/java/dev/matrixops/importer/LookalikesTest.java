package dev.matrixops.importer;

import static dev.matrixops.importer.Lists.assertSpecs;
import static dev.matrixops.importer.Lists.columns;
import static dev.matrixops.importer.Lists.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lists that resemble each other are told apart, and nobody who is disabled goes unnoticed. */
class LookalikesTest {
  private static final String TEMPLATE = "Name [displayName],User name [userPrincipalName],";
  private static final String TWO_PEOPLE = "%s\n,in@example.org,%s\n,out@example.org,%s";

  @ParameterizedTest
  @CsvSource({
    "Account enabled (true/false) [accountEnabled], TRUE, FALSE",
    "Account enabled [accountEnabled] Required, Yes, No",
    "Block sign in (Yes/No) [accountEnabled], No, Yes",
    "Block sign in (true/false) [accountEnabled], FALSE, TRUE",
    "Bloquer la connexion (Oui/Non) [accountEnabled], No, Yes"
  })
  void theWordsOfATemplateSayWhoIsLocked(String header, String usable, String disabled) {
    assertSpecs(
        read(TWO_PEOPLE.formatted(TEMPLATE + header, usable, disabled)),
        "userId: in",
        "{userId: out, locked: true}");
  }

  @Test
  void aTemplateInUnknownWordsIsRefusedUntilItsSenseIsGiven() {
    String list = TWO_PEOPLE.formatted(TEMPLATE + "Konto aktiviert [accountEnabled]", "1", "0");

    assertThatThrownBy(() -> read(list))
        .hasMessageContainingAll("Konto aktiviert", "--column enabled=", "--column locked=");
    assertSpecs(
        read(list, columns(Map.of(Column.ENABLED, "[accountEnabled]"))),
        "userId: in",
        "{userId: out, locked: true}");
  }

  @ParameterizedTest
  @CsvSource({
    "Enabled, True, False, active-directory",
    "Block sign in, No, Yes, entra",
    "BlockCredential, False, True, microsoft-365"
  })
  void eachOfMicrosoftsWordsForDisabledLocks(String header, String in, String out, String format) {
    Import.Result result =
        read(TWO_PEOPLE.formatted("DisplayName,UserPrincipalName," + header, in, out));

    assertSpecs(result, "userId: in", "{userId: out, locked: true}");
    assertThat(result.format()).hasToString(format);
  }

  @Test
  void keycloakServiceAccountsAreKnownByTheirNameAlone() {
    assertSpecs(
        read(
            """
            [{"username": "service-account-wiki", "enabled": true},
             {"username": "sample", "enabled": true}]
            """),
        "userId: sample");
  }

  @Test
  void aRealmFromKeycloaksConsoleLeadsToTheExportThatHasPeople() {
    String realm =
        "{\"realm\": \"a\", \"users\": [{\"username\": \"b\", \"serviceAccountClientId\": \"b\"}]}";

    assertThat(read(realm).errors()).singleElement().asString().contains("kc.sh export");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Id,DisplayName,AccountEnabled~a1,A,False                   | ketesa has no column accountEnabled
          id,displayName,mail,groupType~a1,Sales,a@example.org,x     | ketesa has no column mail
          Name,DisplayName,SamAccountName,Enabled~a,A,a,False        | needs a column userPrincipalName
          Login,First Name,Last Name,Email Address~a,A,B,c@example.org | google has no column login
          version:v1.0~User name [userPrincipalName]~a@example.org   | no list of a known format
          [{"username": "a", "is_active": false}]                    | no Keycloak realm
          [{"username": "a", "state": "blocked"}]                    | no Keycloak realm
          [{"id": "a1", "userName": "a", "active": false}]           | no Keycloak realm
          [{"id": "a1", "userPrincipalName": "a@example.org"}]       | no Keycloak realm
          id,"displayname~a,A                                        | line 1 has a quote that is not closed
          """)
  void anotherToolsListIsRefused(String list, String message) {
    assertThatThrownBy(() -> read(list.replace('~', '\n')))
        .isInstanceOf(UnreadableListException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aNamedFormatAcceptsForeignColumnsButPointsOutAStatus() {
    Request ketesa = Lists.format(Format.KETESA);
    Import.Result result = read("id,displayname,enabled\na,,no", ketesa);

    assertSpecs(result, "userId: a");
    assertThat(result.warnings()).anyMatch(line -> line.contains("may say who is disabled"));
  }

  @ParameterizedTest
  @CsvSource({"Disabled", "Account status", "is_active", "userAccountControl", "Suspended"})
  void aStatusThatIsNotReadIsPointedOut(String header) {
    assertThat(
            read("userPrincipalName,accountEnabled," + header + "\na@example.org,1,x").warnings())
        .anyMatch(line -> line.contains("may say who is disabled") && line.contains(header));
  }

  @Test
  void aBlankStatusIsPointedOut() {
    assertThat(read("UserPrincipalName,Enabled\na@example.org,\nb@example.org,True").warnings())
        .containsExactly("row 2, column \"Enabled\": is blank, so the account is not locked");
  }

  @Test
  void aRowThatEndsBeforeItsDeactivationIsRefused() {
    assertThat(read("id,displayname,deactivated\na,Sam").errors())
        .singleElement()
        .asString()
        .startsWith("row 2, column \"deactivated\": is missing");
  }

  @ParameterizedTest
  @CsvSource({"#a:example.org #a:example.org=50", "#a:example.org=50;#a:example.org"})
  void aRoomThatIsListedTwiceKeepsItsLevel(String cell) {
    Request request = columns(Map.of(Column.USER_ID, "id", Column.ROOMS, "rooms"));

    assertSpecs(
        read("id,rooms\na," + cell, request),
        "{userId: a, rooms: [{room: '#a:example.org', powerLevel: 50}]}");
    assertThat(read("id,rooms\na," + cell + " #a:example.org=0", request).errors())
        .containsExactly("row 2, column \"rooms\": gives one room two power levels");
  }
}
