package dev.matrixops.importer;

import static dev.matrixops.importer.Lists.assertSpecs;
import static dev.matrixops.importer.Lists.columns;
import static dev.matrixops.importer.Lists.example;
import static dev.matrixops.importer.Lists.read;
import static dev.matrixops.importer.Lists.specs;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Json;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatsTest {
  private static final String ONE = "userId: sample.one, displayName: Sample \u00d6ne";
  private static final String TWO = "userId: sample.two, displayName: Sample Two, locked: true";
  private static final String MAIL = "{medium: email, address: sample.one@example.org}";
  private static final String PHONE = "{medium: msisdn, address: '447700900001'}";

  @ParameterizedTest
  @CsvSource({
    "active-directory.csv",
    "ansible.yml",
    "corporal.json",
    "entra-template.csv",
    "entra.csv",
    "google.csv",
    "ketesa.csv",
    "keycloak.json",
    "microsoft-365-template.csv",
    "microsoft-365.csv",
    "synapse-admin.csv"
  })
  void aListIsRecognisedByItsContentAndReadsTheSameWhenItsFormatIsNamed(String file) {
    Import.Result told = read(example(file));
    Request named = Lists.format(told.format());

    assertThat(file).startsWith(told.format() + ".");
    assertThat(read(example(file), named)).isEqualTo(told);
  }

  @Test
  void ketesaKeepsEveryFieldButOnlyTheFlagsOfADeactivatedAccount() {
    Import.Result result = read(example("ketesa.csv"));

    assertSpecs(
        result,
        "{userId: '@sample.bot:example.org', displayName: 'Bot, sample', userType: bot, admin:"
            + " false}",
        "{userId: sample.gone, admin: false, deactivated: true}",
        "{%s, avatarUrl: 'mxc://example.org/sample', admin: true, threepids: [%s, %s]}"
            .formatted(ONE, MAIL, PHONE));
    assertThat(result.warnings())
        .containsExactly(
            "columns left out: password",
            "row 4, column \"deactivated\": deactivates the account, which cannot be undone",
            "row 5: left out: a guest");
  }

  @Test
  void aRestrictionThatIsOffStaysUnmanaged() {
    assertSpecs(
        read(example("synapse-admin.csv")),
        "{userId: '@sample.one:example.org', displayName: Sample \u00d6ne, admin: true}",
        "{userId: '@sample.two:example.org', displayName: Sample Two, admin: false, locked: true}");
  }

  @Test
  void googleLocksTheSuspendedAndLeavesOutANumberWithoutItsCountry() {
    Import.Result result = read(example("google.csv"));

    assertSpecs(
        result,
        "{%s, threepids: [%s, %s]}".formatted(ONE, MAIL, PHONE),
        "{%s, threepids: [{medium: email, address: sample.two@example.org}]}".formatted(TWO));
    assertThat(result.warnings()).last().asString().contains("row 3", "Mobile Phone", "country");
  }

  @Test
  void entraLeavesOutGuestsAndItsOwnUserType() {
    String noType = example("entra.csv").replace("userType", "kind");

    assertSpecs(
        read(example("entra.csv")), "{%s, threepids: [%s]}".formatted(ONE, MAIL), "{" + TWO + "}");
    assertThat(specs(read(noType))).isEqualTo(specs(read(example("entra.csv"))));
    assertThat(read(noType).warnings()).contains("row 4: left out: a guest");
  }

  @ParameterizedTest
  @CsvSource({"active-directory.csv", "entra-template.csv", "microsoft-365.csv"})
  void aBlockedSignInIsALock(String file) {
    assertSpecs(read(example(file)), "{" + ONE + "}", "{" + TWO + "}");
  }

  @Test
  void theTemplateOfMicrosoft365NamesAccountsByTheirAddress() {
    assertSpecs(
        read(example("microsoft-365-template.csv")), "{%s, threepids: [%s]}".formatted(ONE, PHONE));
  }

  @Test
  void aTranslatedTemplateStillAsksWhoIsBlocked() {
    assertSpecs(
        read(
            """
            Name [displayName];Benutzer [userPrincipalName];Blockieren [accountEnabled]
            Example: Sample;example@example.org;No
            Sample Two;sample.two@example.org;Yes
            """),
        "{" + TWO + "}");
  }

  @Test
  void aDirectoryThatDoesNotSayWhoIsDisabledGetsAWarning() {
    assertThat(read("userPrincipalName\nsample@example.org").warnings())
        .containsExactly("no column says who is disabled, so nobody is locked");
  }

  @Test
  void keycloakLinksAccountsOnlyToANamedProvider() {
    Request linked = Lists.authProvider("oidc-sample");

    assertSpecs(
        read(example("keycloak.json")),
        "{%s, threepids: [%s]}".formatted(ONE, MAIL),
        "{" + TWO + "}");
    assertThat(specs(read(example("keycloak.json"), linked)).get(1).path("externalIds"))
        .isEqualTo(
            Json.of(
                "[{authProvider: oidc-sample, externalId: 00000000-0000-0000-0000-000000000002}]"));
  }

  @Test
  void keycloakFilesThatWereJoinedAreOneList() {
    String file = "{\"users\": [{\"username\": \"%s\"}], \"realm\": \"sample\"}";

    assertSpecs(read(file.formatted("b") + file.formatted("a")), "userId: a", "userId: b");
  }

  @Test
  void corporalKeepsRoomsAndPowerLevels() {
    Import.Result result = read(example("corporal.json"));

    assertSpecs(
        result,
        "{userId: '@sample.one:example.org', displayName: Sample \u00d6ne,"
            + " rooms: [{room: '!sample:example.org', powerLevel: 50}]}",
        "{userId: '@sample.two:example.org', displayName: Sample Two, locked: true}");
    assertThat(String.join("\n", result.warnings()))
        .contains("managedRoomIds", "line 5, key \"avatarUri\": is left out");
  }

  @Test
  void ansibleTypesBecomeAdminsAndUserTypes() {
    assertSpecs(
        read(example("ansible.yml")),
        "{userId: sample.bot, userType: bot, admin: false}",
        "{userId: sample.one, admin: true}");
  }

  @Test
  void ansibleValuesStayTextAndMayComeFromAnchors() {
    assertSpecs(
        read(
            """
            bot: &bot {initial_type: bot}
            matrix_user_creator_users_additional:
              - username: no
                <<: *bot
                initial_password: !vault |
                  sample-password
            """),
        "{userId: 'no', userType: bot, admin: false}");
  }

  @Test
  void anotherTableGivesOnlyTheColumnsThatAreNamed() {
    Import.Result result =
        read(
            "ID,Display name,Login,Deactivated,Rooms\n7,Sample,sample@example.org,yes,"
                + "\"#b:example.org=50, #a:example.org\"",
            columns(Map.of(Column.USER_ID, "login", Column.ROOMS, "rooms")));

    assertSpecs(
        result,
        "{userId: sample, rooms: [{room: '#a:example.org'}, {room: '#b:example.org', powerLevel:"
            + " 50}]}");
    assertThat(result.warnings())
        .containsExactly(
            "columns left out: ID, Display name, Deactivated",
            "these columns may say who is disabled, but lock nobody: Deactivated; add --column"
                + " enabled=HEADER or --column locked=HEADER");
  }

  @Test
  void aColumnOfAKnownListCanBeReplacedOrLeftOut() {
    Request request =
        columns(Map.of(Column.USER_ID, "email", Column.EMAIL, "", Column.DISPLAY_NAME, ""));

    assertSpecs(
        read(
            "[{\"username\": \"x\", \"enabled\": true, \"firstName\": \"X\", \"email\":"
                + " \"sample@example.org\"}]",
            request),
        "userId: sample");
  }

  @ParameterizedTest
  @CsvSource({
    "LOGIN, Sample.One, sample.one",
    "LOGIN, sample@example.org, sample=40example.org",
    "LOGIN, _a_b, =5fa_b",
    "LOGIN, a=b c, a=3db=20c",
    "LOGIN, a+b/c-d, a+b/c-d",
    "ADDRESS, \u00d6\u00f6@example.org, =c3=96=c3=b6",
    "ADDRESS, o'sample@example.org, o=27sample",
    "LOCALPART, S=c3=b6, s=c3=b6",
    "LOCALPART, s\u00f6, s=c3=b6"
  })
  void aLocalpartIsWhatSingleSignOnWouldMakeOfTheName(Naming naming, String name, String expected) {
    assertThat(naming.localpart(name)).isEqualTo(expected);
  }
}
