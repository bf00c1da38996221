package dev.matrixops.plan;

import static dev.matrixops.plan.Given.HELD;
import static dev.matrixops.plan.Given.ID;
import static dev.matrixops.plan.Given.NOW;
import static dev.matrixops.plan.Given.account;
import static dev.matrixops.plan.Given.desired;
import static dev.matrixops.plan.Given.seen;
import static dev.matrixops.plan.Given.summary;
import static dev.matrixops.plan.Given.terms;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Mode;
import dev.matrixops.plan.pass.NewAccount;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccountPlannerTest {
  private static final String EMAIL = "threepids: [{medium: email, address: a@b.c}]";

  @ParameterizedTest(name = "{0} on {1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          # spec                                 | account                                | plan
                                                 | displayName: A, admin: true            |
          displayName: ' A '                     | displayName: A                         |
          displayName: '', userType: ''          | displayName: A, userType: bot          | userType= displayName=
          displayName: B, locked: true           | displayName: A                         | locked=true displayName=B
          admin: true, locked: false, avatarUrl: m | locked: true                         | avatarUrl=m admin=true locked=false
          displayName: B, suspended: false       | suspended: true                        | suspended=false displayName=B
          threepids: [{medium: email, address: A@B.C}, {medium: email, address: a@b.c}] | threepids: [{medium: email, address: a@b.c}] |
          threepids: []                          | threepids: [{medium: email, address: a@b.c}] | threepids=[]
          threepids: [{medium: email, address: x}], locked: true, displayName: B |        | locked=true !InvalidSpec
          deactivated: true, displayName: B, admin: false | admin: true                   | admin=false Deactivate(deactivated)
          deactivated: true, erased: true        | deactivated: true                      | Deactivate(deactivated, erased)
          deactivated: true, threepids: [{medium: email, address: a@b.c}] | deactivated: true |
          deactivated: true, externalIds: []     | deactivated: true, externalIds: [{authProvider: p, externalId: x}] | externalIds=[]
          displayName: B, locked: true           | deactivated: true                      | locked=true !AccountDeactivated
          deactivated: false, admin: false, displayName: B | deactivated: true, admin: true | admin=false Reactivate displayName=B
          deactivated: false                     | deactivated: true, erased: true        | !AccountDeactivated
          deactivated: false, erased: false      | deactivated: true, erased: true        | Reactivate
          deactivated: true, erased: false       | deactivated: true, erased: true        | !AccountDeactivated
          erased: true                           |                                        | !InvalidSpec
          displayName: B, userType: bot          | absent                                 | Create(userId, displayName, userType)
          displayName: '', admin: true, locked: true | absent                             | Create(userId) locked=true displayName= admin=true
          deactivated: true                      | absent                                 |
          threepids: [{medium: msisdn, address: '0123456'}] | absent                      | !InvalidSpec
          """)
  void plansForItsOwnAccount(String spec, String account, String plan) {
    assertThat(summary(AccountPlanner.plan(desired(spec), seen(account), terms(HELD))))
        .isEqualTo(requireNonNullElse(plan, ""));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          displayName: A                         | ADOPT |
          displayName: B                         | ASIDE | !AdoptionRequired
          locked: true                           | ASIDE | !AdoptionRequired
          deletionPolicy: Lock                   | ASIDE | !AdoptionRequired
          accessToken: {secretName: t}           | ASIDE | !AdoptionRequired
          password: {generate: {secretName: p}}  | ASIDE | !AdoptionRequired
          """)
  void takesUpAStrangersAccountOnlyIfThatChangesNothing(
      String spec, Plan.Standing standing, String summary) {
    Plan plan = AccountPlanner.plan(desired(spec), seen("displayName: A"), terms(Claim.NONE));
    assertThat(plan.standing()).isEqualTo(standing);
    assertThat(summary(plan)).isEqualTo(requireNonNullElse(summary, ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          displayName: A                                               | HELD
          displayName: B                                               | ASIDE
          displayName: A, admin: true                                  | ASIDE
          displayName: A, threepids: [{medium: email, address: a@b.c}] | ASIDE
          """)
  void afterAnUnansweredCreationOwnsOnlyAnAccountThatLooksJustCreated(
      String account, Plan.Standing standing) {
    assertThat(
            AccountPlanner.plan(
                    desired(""), seen(account), terms(new Claim.Creating(Optional.of("A"))))
                .standing())
        .isEqualTo(standing);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          displayName: A, userType: bot, locked: false | 2
          admin: true                                  | 2
          password: {generate: {secretName: s}}        | 2
          locked: true                                 | 0
          suspended: true                              | 0
          """)
  void aNewAccountGetsItsListsInOneWriteUnlessARestrictionMustComeFirst(String more, int lists) {
    String fields =
        "threepids: [{medium: email, address: a@b.c}], externalIds: [{authProvider: p, externalId:"
            + " e}], "
            + more;
    Plan plan = AccountPlanner.plan(desired(fields), seen("absent"), terms(Claim.NONE));

    assertThat(NewAccount.of(plan).lists()).hasSize(lists);
  }

  @Test
  void aNamesakeOrALostRaceTakesAnAdoptionEvenWhenItMatches() {
    assertThat(List.of(new Claim.Lost(), new Claim.Held("2020-01-01T00:00:00Z")))
        .allSatisfy(
            claim ->
                assertThat(summary(AccountPlanner.plan(desired(""), seen(""), terms(claim))))
                    .isEqualTo("!AdoptionRequired"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Bot", "12345", "bøt"})
  void refusesToCreateANameThatSynapseWouldRefuse(String localpart) {
    DesiredAccount desired =
        DesiredAccount.of(new UserId(localpart, "example.org"), Given.spec(""));
    assertThat(summary(AccountPlanner.plan(desired, seen("absent"), terms(Claim.NONE))))
        .isEqualTo("!InvalidSpec");
  }

  @Test
  void neverTakesAnAddressAndNamesItsHolderOnlyToTheHomeserversNamespace() {
    var seen =
        new Observation(
            Optional.of(account("")),
            Map.of(new Identity.Address("email", "a@b.c"), new UserId("other", "example.org")),
            List.of(),
            0,
            NOW);
    DesiredAccount desired = desired(EMAIL + ", suspended: true");
    Terms tenant =
        new Terms(
            Mode.ENFORCE, false, new Grant(false, Set.of()), Authority.SYNAPSE, HELD, Set.of());

    Plan trusted = AccountPlanner.plan(desired, seen, terms(HELD));

    assertThat(summary(trusted)).isEqualTo("suspended=true !IdentityInUse");
    assertThat(trusted.refusal().orElseThrow().message()).contains("@other:example.org");
    assertThat(AccountPlanner.plan(desired, seen, tenant).refusal().orElseThrow().message())
        .doesNotContain("@other");
  }

  @Test
  void keepsTheStoredSpellingOfAnAddressThatStays() {
    Account stored =
        account("")
            .with(
                List.of(
                    new Attribute.Identities(
                        Field.THREEPIDS,
                        Set.of(new Identity.Address("msisdn", "+44 7700 900123")))));
    DesiredAccount desired =
        desired(
            "threepids: [{medium: msisdn, address: '447700900123'}, {medium: email, address:"
                + " a@b.c}]");
    assertThat(
            summary(
                AccountPlanner.plan(
                    desired, Observation.of(Optional.of(stored), NOW), terms(HELD))))
        .isEqualTo("threepids=[email:a@b.c, msisdn:+44 7700 900123]");
  }

  @Test
  void sendsAgainWhatMayHaveStoppedHalfWay() {
    Terms terms =
        new Terms(
            Mode.ENFORCE,
            false,
            Grant.TRUSTED,
            Authority.SYNAPSE,
            HELD,
            Set.of(Field.DISPLAY_NAME, Field.DEACTIVATED));
    assertThat(
            summary(AccountPlanner.plan(desired("displayName: A"), seen("displayName: A"), terms)))
        .isEqualTo("displayName=A");
    assertThat(
            summary(
                AccountPlanner.plan(
                    desired("deactivated: true"), seen("deactivated: true"), terms)))
        .isEqualTo("Deactivate(deactivated)");
  }

  @Test
  void observingListsTheDifferencesAndPlansNoStep() {
    Terms terms = new Terms(Mode.OBSERVE, true, Grant.TRUSTED, Authority.SYNAPSE, HELD, Set.of());
    Plan plan =
        AccountPlanner.plan(desired("displayName: B, locked: true"), seen("displayName: A"), terms);
    assertThat(summary(plan)).isEqualTo("!Drifted");
    assertThat(plan.differences())
        .containsExactly(
            new Difference(Field.DISPLAY_NAME, "B", "A"),
            new Difference(Field.LOCKED, "true", "false"));
  }

  @Test
  void underMasWritesWhatSynapseStillOwnsAndNamesTheRest() {
    Terms terms = new Terms(Mode.ENFORCE, false, Grant.TRUSTED, Authority.MAS, HELD, Set.of());
    Plan plan =
        AccountPlanner.plan(
            desired("displayName: B, suspended: true, locked: true, deactivated: true"),
            seen(""),
            terms);
    assertThat(summary(plan)).isEqualTo("suspended=true displayName=B !Unsupported");
    assertThat(plan.refusal().orElseThrow().message()).contains("locked, deactivated");
    assertThat(summary(AccountPlanner.plan(desired(""), seen("absent"), terms)))
        .isEqualTo("!Unsupported");
  }

  @Test
  void deletesOnlyDevicesThatAreKnownToBeIdleAndAreNotNeeded() {
    Optional<Instant> old = Optional.of(NOW.minusSeconds(3601));
    List<Device> devices =
        List.of(
            new Device("IDLE", "", old, false),
            new Device("OURS", "", old, false),
            new Device("DRY", "", old, true),
            new Device("UNSEEN", "", Optional.empty(), false),
            new Device("BUSY", "", Optional.of(NOW.minusSeconds(3599)), false));
    Plan plan =
        AccountPlanner.plan(
            desired(
                "devices: {maxIdle: 1h}, accessToken: {secretName: t, deviceId: OURS}, password:"
                    + " {generate: {secretName: p}}"),
            new Observation(Optional.of(account("")), Map.of(), devices, 0, NOW),
            terms(HELD));
    assertThat(plan.steps()).containsExactly(new Step.DeleteDevices(List.of("IDLE")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          deletionPolicy: Retain, displayName: B      |
          deletionPolicy: Lock, displayName: B        | locked=true
          deletionPolicy: Deactivate, purgeMedia: true | Deactivate(deactivated)
          deletionPolicy: Erase                       | Deactivate(deactivated, erased)
          deletionPolicy: Erase, purgeMedia: true     | Deactivate(deactivated, erased) PurgeMedia(purgeMedia)
          """)
  void aDeletionDoesWhatItsPolicySaysAndOnlyToItsOwnAccount(String spec, String plan) {
    DesiredAccount desired = DesiredAccount.afterDeletion(ID, Given.spec(spec));
    var seen = new Observation(Optional.of(account("")), Map.of(), List.of(), 3, NOW);
    assertThat(summary(AccountPlanner.planDeletion(desired, seen, terms(HELD))))
        .isEqualTo(requireNonNullElse(plan, ""));
    assertThat(summary(AccountPlanner.planDeletion(desired, seen, terms(Claim.NONE)))).isEmpty();
    assertThat(summary(AccountPlanner.planDeletion(desired, seen("absent"), terms(HELD))))
        .isEmpty();
  }
}
