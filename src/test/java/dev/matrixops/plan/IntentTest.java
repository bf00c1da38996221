package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.plan.intent.InitialOnly;
import dev.matrixops.plan.intent.Intent;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a spec comes to on a given server and day, shown by the plan that follows from it. */
class IntentTest {
  private static final Map<String, String> PROVIDERS =
      Map.of("01A", "Staff", "01B", "Twin", "01C", "Twin");

  @ParameterizedTest(name = "{1} under {0}, where the account is {2}: {3}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          SYNAPSE    | lockAfter: '2026-06-01T00:00:01Z'                |              |
          SYNAPSE    | lockAfter: '2026-06-01T00:00:00Z', locked: false |              | locked=true
          SYNAPSE    | lockAfter: '2026-06-01T01:00:00+02:00'           |              | locked=true
          SYNAPSE    | lockAfter: '2027-01-01T00:00:00Z', locked: false | locked: true | locked=false
          SYNAPSE    | lockAfter: '2026-02-30T00:00:00Z', suspended: true |            | suspended=true !InvalidSpec
          MAS        | lockAfter: '2027-01-01T00:00:00Z'                |              | !Unsupported
          SYNAPSE    | displayName: A, initialOnly: [displayName]       |              |
          SYNAPSE    | displayName: A, initialOnly: [displayName]       | absent       | Create(userId, displayName)
          SYNAPSE    | avatarUrl: 'mxc://a/b', initialOnly: [avatar]    |              |
          SYNAPSE    | password: {generate: {secretName: p}}, accessToken: {secretName: t, deviceId: D}, initialOnly: [password] | absent | !InvalidSpec
          SYNAPSE    | secretTemplate: {labels: {example.org/a: ''}}    |              |
          SYNAPSE    | secretTemplate: {labels: {a: two words}}         |              | !InvalidSpec
          SYNAPSE    | secretTemplate: {annotations: {Example.org/a: b}} |             | !InvalidSpec
          SYNAPSE    | secretTemplate: {annotations: {matrixops.dev/owner: b}} |       | !InvalidSpec
          SYNAPSE    | secretTemplate: {labels: {app.kubernetes.io/component: b}} |    | !InvalidSpec
          MAS_CLIENT | accessToken: {secretName: t, deviceId: D}        | absent       | Create(userId)
          MAS_CLIENT | externalIds: [{authProvider: Staff, externalId: x}] |           | externalIds=[01A=x]
          MAS_CLIENT | externalIds: [{authProvider: 01B, externalId: x}] |             | externalIds=[01B=x]
          MAS_CLIENT | externalIds: [{authProvider: Twin, externalId: x}] |            | !InvalidSpec
          MAS_CLIENT | externalIds: [{authProvider: None, externalId: x}], locked: true | | locked=true !InvalidSpec
          MAS_CLIENT | shadowBanned: true, locked: true                 |              | locked=true !Unsupported
          MAS_CLIENT | shadowBanned: true                               | absent       | !Unsupported
          MAS_CLIENT | shadowBanned: false                              | shadowBanned: true | shadowBanned=false
          MAS_CLIENT | threepids: [{medium: msisdn, address: '+447700900123'}, {medium: email, address: a@b.c}] | | threepids=[email:a@b.c] !Unsupported
          """)
  void plans(Authority authority, String spec, String account, String expected) {
    assertThat(plan(authority, spec, Given.seen(account), Given.HELD))
        .isEqualTo(requireNonNullElse(expected, ""));
  }

  @ParameterizedTest(name = "{0}, where the account is {1} and the other server says {2}: {3}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          locked: true       | locked: true      | locked: false      | locked=true
          locked: false      | locked: true      | locked: false      | locked=false
          displayName: ''    | locked: true      | locked: false      |
          deactivated: true  | deactivated: true | deactivated: false | Deactivate(deactivated)
          deactivated: false | deactivated: true | deactivated: false | Reactivate
          """)
  void writesAFieldOnWhichTheServersDisagree(
      String spec, String account, String other, String expected) {
    Observation seen = disputed(account, Given.desired(other).attributes());

    assertThat(plan(Authority.MAS_CLIENT, spec, seen, Given.HELD))
        .isEqualTo(requireNonNullElse(expected, ""));
  }

  @Test
  void bringsAnAccountThatOnlySynapseHasIntoMasOnlyIfItMay() {
    Observation seen = disputed("", Map.of(Field.USER_ID, new Attribute.Text(Field.USER_ID, "")));

    assertThat(plan(Authority.MAS_CLIENT, "", seen, Claim.NONE)).isEqualTo("!AdoptionRequired");
    assertThat(plan(Authority.MAS_CLIENT, "locked: true", seen, Given.HELD))
        .isEqualTo("!AdoptionRequired");
    assertThat(plan(Authority.MAS_CLIENT, "adopt: true, locked: true", seen, Given.HELD))
        .isEqualTo("Register(userId) locked=true");
  }

  @Test
  void namesTheStepsThatCanCostKeysUnderMas() {
    List<Step> steps =
        List.of(
            new Step.Register(),
            new Step.Change(new Attribute.Flag(Field.ADMIN, false)),
            new Step.Change(new Attribute.Flag(Field.ADMIN, true)),
            new Step.Change(new Attribute.Flag(Field.LOCKED, true)));
    Account account = Given.account("");

    assertThat(steps)
        .filteredOn(
            step -> AuthorityRules.of(Authority.MAS_CLIENT).keyLoss(step, account).isPresent())
        .containsExactlyElementsOf(steps.subList(0, 2));
    assertThat(steps)
        .allMatch(step -> AuthorityRules.of(Authority.SYNAPSE).keyLoss(step, account).isEmpty());
  }

  private static Observation disputed(String fields, Map<Field, Attribute> dissent) {
    return Given.seen(fields)
        .with(
            new Account(
                Given.ID,
                Given.account(fields).attributes(),
                Given.CREATED,
                false,
                false,
                dissent));
  }

  private static String plan(Authority authority, String spec, Observation seen, Claim claim) {
    MatrixUser user = new MatrixUser();
    user.setMetadata(new ObjectMetaBuilder().withNamespace("matrix").withName("bot").build());
    user.setSpec(Given.spec(spec));
    boolean adopt = Boolean.TRUE.equals(user.getSpec().adopt());
    Terms terms = new Terms(Mode.ENFORCE, adopt, Grant.TRUSTED, authority, claim, Set.of());
    DesiredAccount stated = new Intent(authority, PROVIDERS, Given.NOW).of(Given.ID, user);
    return Given.summary(
        AccountPlanner.plan(InitialOnly.narrow(stated, user, terms, seen), seen, terms));
  }
}
