package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.UserRatelimitSpec;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdmissionTest {
  private static final HomeserverRules RULES =
      new HomeserverRules(
          new Name("matrix", "default"),
          Given.parse(
              """
              protectedLocalparts: ["whatsapp_*"],
              tenants: [
                {namespaces: [team-a], localparts: ["team-a-*", "{namespace}.?"]},
                {namespaces: [team-a], localparts: ["team-a-mail*"], allow: [Threepids]},
                {localparts: ["{namespace}.*", "whatsapp_*"], allow: [Admin], namespaceSelector: {
                  matchLabels: {tier: gold},
                  matchExpressions: [{key: env, operator: NotIn, values: [test]}, {key: frozen, operator: DoesNotExist}]}}]
              """,
              MatrixHomeserverSpec.class));

  @ParameterizedTest(name = "{0} {1} {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          matrix |                          | userId: anyone, admin: true          | granted
          matrix |                          | userId: WhatsApp_1                   | Protected
          team-a |                          | userId: team-a-bot, admin: false     | granted
          team-a |                          | userId: "@team-a-bot:example.org"    | granted
          team-a |                          | userId: team-a.x                     | granted
          team-a |                          | userId: team-a.xy                    | Forbidden
          team-a |                          | userId: team-aXx                     | Forbidden
          team-a |                          | userId: x-team-a-bot                 | Forbidden
          team-a |                          | userId: whatsapp_1                   | Forbidden
          team-a |                          | userId: team-a-bot, admin: true      | Forbidden
          team-a |                          | userId: team-a-bot, threepids: []    | Forbidden
          team-a |                          | userId: team-a-mailer, threepids: [] | granted
          team-a |                          | userId: team-a-mailer, externalIds: [], mode: Observe | Forbidden
          team-b | tier: gold               | userId: team-b.bot, admin: true      | granted
          team-b | tier: gold               | userId: whatsapp_1                   | Protected
          team-b | tier: gold, env: test    | userId: team-b.bot                   | Forbidden
          team-b | tier: gold, frozen: x    | userId: team-b.bot                   | Forbidden
          team-b | tier: silver             | userId: team-b.bot                   | Forbidden
          """)
  void grantsWhatTheMatchingTenantsAddUpTo(
      String namespace, String labels, String spec, String expected) {
    MatrixUser user =
        Given.parse(
            "metadata: {namespace: " + namespace + "}, spec: {" + spec + "}", MatrixUser.class);
    Map<String, String> known =
        Given.parse("labels: {" + requireNonNullElse(labels, "") + "}", ObjectMeta.class)
            .getLabels();
    assertThat(verdict(() -> Admission.permit(user, RULES, known))).isEqualTo(expected);
  }

  @Test
  void onlyARatelimitMayNameTheOperatorsAccountAndOnlyWithTheRightToTouchAdmins() {
    Set<UserId> operators = Set.of(Given.ID);
    UserRatelimitSpec limit = Given.parse("userId: bot", UserRatelimitSpec.class);
    assertThat(
            verdict(
                () -> Admission.identify(Given.spec(""), "example.org", operators, Grant.TRUSTED)))
        .isEqualTo("Protected");
    assertThat(verdict(() -> Admission.identify(limit, "example.org", operators, Grant.TRUSTED)))
        .isEqualTo("granted");
    assertThat(
            verdict(
                () ->
                    Admission.identify(
                        limit, "example.org", operators, new Grant(false, Set.of()))))
        .isEqualTo("Forbidden");
  }

  @ParameterizedTest(name = "ours {0}, theirs {1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2026 |                    | 2025 |                    | true
          2025 |                    | 2026 |                    | false
          2025 |                    | 2026 | holdsAccount: true | true
          2026 | holdsAccount: true | 2025 |                    | false
          2026 |                    | 2025 | conditions: [{type: Ready, reason: Forbidden}] | false
          """)
  void theHolderKeepsAnAccountAndElseTheOldestGetsIt(
      int ourYear, String ourStatus, int theirYear, String theirStatus, boolean conflict) {
    assertThat(
            Ownership.conflict(
                    claimant("a", ourYear, ourStatus),
                    Given.ID,
                    Grant.TRUSTED,
                    List.of(claimant("b", theirYear, theirStatus)))
                .isPresent())
        .isEqualTo(conflict);
  }

  private static MatrixUser claimant(String name, int year, String status) {
    return Given.parse(
        "metadata: {namespace: matrix, name: %s, creationTimestamp: '%d-01-01T00:00:00Z'}, status: {%s}"
            .formatted(name, year, requireNonNullElse(status, "")),
        MatrixUser.class);
  }

  private static String verdict(Runnable check) {
    try {
      check.run();
      return "granted";
    } catch (RefusedException e) {
      return e.refusal().reason().text();
    }
  }
}
