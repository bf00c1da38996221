package dev.matrixops.plan.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.credentials.TokenGoal.Entitlement;
import dev.matrixops.plan.credentials.TokenObservation.Fact;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A token is written "ttl" or as its device's ID. A suffix says more: "~" is due for renewal, "?"
 * is borrowed, "!" was minted under a shadow-ban, and "@" was minted by another admin. For a
 * session in MAS, "+" is added, "+x" once it has expired, and "+a" with an admin's scope.
 */
class CredentialPlannerTest {
  private static final Instant NOW = Instant.parse("2026-06-01T00:00:00Z");
  private static final Duration TTL = Duration.ofHours(3);
  private static final String ADMIN = "@operator:example.org";

  @ParameterizedTest(name = "{0} wanting {1} with {2} and {3}: {4}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          KEPT      | ttl |          |                          | Issue Publish
          KEPT      | ttl | ttl      |                          | Publish
          KEPT      | ttl | ttl~     |                          | Issue Publish
          KEPT      | ttl | ttl@     |                          | Issue Publish
          KEPT      | ttl | ttl      | TOKEN_DEAD               | Issue Publish
          KEPT      | ttl | ttl      | locked                   | Publish
          KEPT      | ttl | ttl~ ttl | SECRET_DELETED           | Revoke(ttl~) Revoke(ttl) DeleteSecrets Issue Publish
          KEPT      | ttl | ttl      | LEDGER_DELETED           | Revoke(ttl) DeleteSecrets Issue Publish
          KEPT      | ttl | ttl      | deactivated              | Revoke(ttl) DeleteSecrets
          KEPT      | ttl | ttl~ ttl | shadowBanned             | Revoke(ttl~) Revoke(ttl) Issue Publish
          KEPT      | ttl | ttl!     | shadowBanned             | Publish
          KEPT      | ttl | ttl!     |                          | Revoke(ttl!) Issue Publish
          KEPT      |     | ttl      | shadowBanned             | Revoke(ttl) DeleteSecrets
          KEPT      |     | ttl~     |                          |
          KEPT      | BOT |          | PASSWORD_IN_PLACE        | Issue Publish
          KEPT      | BOT |          |                          |
          KEPT      | BOT |          | PASSWORD_IN_PLACE locked |
          KEPT      | BOT | BOT      | shadowBanned             | Publish
          KEPT      | BOT | BOT~     | PASSWORD_IN_PLACE        | Issue Publish
          KEPT      | BOT | BOT      | LEDGER_DELETED           | RewriteLedger Publish
          KEPT      | BOT | BOT      | PASSWORD_IN_PLACE SECRET_DELETED | Revoke(BOT) DeleteSecrets Issue Publish
          KEPT      | TWO | BOT      | PASSWORD_IN_PLACE        | Issue Publish Revoke(BOT)
          KEPT      | TWO | BOT      |                          |
          KEPT      | ttl | BOT      |                          | Issue Publish Revoke(BOT)
          KEPT      | BOT | ttl BOT  |                          | Publish Revoke(ttl)
          KEPT      | BOT | BOT      | pending                  | UndoLostRequest Publish
          DISMISSED |     | ttl      |                          | Revoke(ttl) DeleteSecrets
          DISMISSED |     | BOT      |                          |
          DISMISSED |     | ttl~ ttl | own                      | Revoke(ttl~)
          DISMISSED |     | BOT      | SECRET_DELETED shared    | Abandon(BOT) DeleteSecrets
          GIVEN_UP  |     |          |                          |
          GIVEN_UP  |     | BOT      |                          | Revoke(BOT) DeleteSecrets
          GIVEN_UP  |     | BOT?     |                          | Abandon(BOT?) DeleteSecrets
          GIVEN_UP  |     | BOT      | shared                   | Abandon(BOT) DeleteSecrets
          GIVEN_UP  |     | ttl      | own                      | Protected
          GIVEN_UP  |     | BOT~ BOT | own                      | Protected
          GIVEN_UP  |     | ttl      | copied                   | Abandon(ttl) DeleteSecrets
          KEPT      | BOT+ |         | locked                   | Issue Publish
          KEPT      | BOT+ | BOT+    |                          | Publish
          KEPT      | BOT+ | BOT+~   |                          | Issue Publish
          KEPT      | BOT+ | BOT+x   |                          | Issue Publish Revoke(BOT+x)
          KEPT      | BOT+ | BOT+x BOT+ |                       | Publish Revoke(BOT+x)
          KEPT      | BOT+ | BOT     |                          | Issue Publish
          KEPT      | BOT+ | ttl     |                          | Issue Publish Revoke(ttl)
          KEPT      | BOT+ | BOT+    | SECRET_DELETED           | Disarm Unpublish Issue Publish Revoke(BOT+)
          KEPT      | BOT+ | BOT+    | LEDGER_DELETED           | RewriteLedger Publish
          KEPT      | BOT+ | BOT+a   |                          | Disarm Issue Publish Revoke(BOT+a)
          KEPT      | BOT+a | BOT+   | admin                    | Issue Publish
          KEPT      | BOT+a | BOT+   |                          | Publish
          KEPT      | BOT+ | BOT+    | deactivated              | Revoke(BOT+) DeleteSecrets
          KEPT      |     | BOT+a    | admin                    |
          KEPT      |     | BOT+a    |                          | Disarm Unpublish
          KEPT      |     | BOT+x    |                          |
          GIVEN_UP  |     | BOT+     | shared                   | Disarm Abandon(BOT+) DeleteSecrets
          DISMISSED |     | BOT+     |                          | Disarm Unpublish
          DISMISSED |     | BOT BOT+ |                          | Disarm Disarm Abandon(BOT) Unpublish
          KEPT      |     | BOT BOT+a |                         | Disarm Disarm Abandon(BOT) Unpublish
          KEPT      | BOT+ | BOT BOT+ |                         | Publish
          KEPT      | BOT+ | BOT+    | TOKEN_DEAD               | Disarm Issue Publish Revoke(BOT+)
          GIVEN_UP  |     | BOT BOT+ | shared                   | Disarm Abandon(BOT) Disarm Abandon(BOT+) DeleteSecrets
          DISMISSED |     | BOT+     | own                      |
          GIVEN_UP  |     | BOT+x BOT+ |                        | Revoke(BOT+x) Revoke(BOT+) DeleteSecrets
          """)
  void plans(Entitlement entitlement, String wanted, String tokens, String facts, String expected) {
    List<String> given = words(facts);
    Account account =
        Account.of(
            new UserId("bot", "example.org"),
            NOW,
            given.stream()
                .flatMap(word -> Field.named(word).stream())
                .map(flag -> new Attribute.Flag(flag, true))
                .toList());
    TokenGoal goal =
        new TokenGoal(
            entitlement,
            Optional.ofNullable(wanted)
                .map(kind -> WantedToken.of(desired(kind), account, ADMIN, false)),
            given.contains("shared") ? Set.of("BOT") : Set.of());

    TokenPlan plan = CredentialPlanner.plan(goal, observation(words(tokens), given, account));

    assertThat(
            Stream.concat(
                plan.steps().map(CredentialPlannerTest::summary),
                plan.refusal().stream().map(why -> why.reason().text())))
        .containsExactlyElementsOf(words(expected));
  }

  @ParameterizedTest(name = "logoutDevices {0}, recorded {1}, restored {2}: {3}")
  @CsvSource({
    "true,  key:new, false, KEEP",
    "false, key:old, false, SEND",
    "true,  key:old, false, SEND_AND_LOG_OUT",
    "true,  lost:new, false, SEND",
    "true,  , false, SEND_AND_LOG_OUT",
    "true,  , true,  SEND"
  })
  void sendsAPasswordOnlyWhenItIsNewAndLogsOutOnlyWhenThatIsCertain(
      boolean logout, String recorded, boolean restored, PasswordStep expected) {
    var spec = new MatrixUserSpec.Password(null, null, logout);

    assertThat(CredentialPlanner.password(spec, Optional.ofNullable(recorded), "key:new", restored))
        .isEqualTo(expected);
  }

  @Test
  void revokesTheOldestOfTooManyReplacedTokens() {
    List<String> many = IntStream.range(0, 9).mapToObj(i -> "ttl~" + i).toList();
    Account account = Account.of(new UserId("bot", "example.org"), NOW, List.of());
    TokenGoal goal =
        new TokenGoal(
            Entitlement.KEPT,
            Optional.of(WantedToken.of(desired("ttl"), account, ADMIN, false)),
            Set.of());

    assertThat(
            CredentialPlanner.plan(goal, observation(many, List.of(), account))
                .steps()
                .map(CredentialPlannerTest::summary))
        .containsExactly("Revoke(ttl~0)", "Issue", "Publish");
  }

  private static TokenObservation observation(
      List<String> tokens, List<String> given, Account account) {
    Optional<Ledger> ledger =
        Optional.of(
                Ledger.empty("@bot:example.org", "http://synapse", "token")
                    .with(
                        tokens.stream().map(CredentialPlannerTest::token).toList(),
                        given.contains("pending") ? new Ledger.Pending(null) : null))
            .filter(any -> !tokens.isEmpty());
    Map<Sensitive, TokenObservation.Use> own =
        given.contains("own") || given.contains("copied")
            ? Map.of(
                new Sensitive(tokens.get(tokens.size() - 1)),
                new TokenObservation.Use(new Name("matrix", "default"), given.contains("own")))
            : Map.of();
    return new TokenObservation(
        ledger,
        Stream.of(Fact.values())
            .filter(fact -> given.contains(fact.name()))
            .collect(Collectors.toSet()),
        List.of(account),
        own,
        NOW);
  }

  private static Token token(String text) {
    String kind = text.substring(0, 3);
    Instant issued =
        NOW.minus(Duration.ofHours(text.contains("x") ? 4 : text.contains("~") ? 2 : 0));
    return new Token(
        text,
        issued.toEpochMilli(),
        text.matches("ttl.*|.*[~+].*") ? issued.plus(TTL).toEpochMilli() : null,
        kind.equals("ttl") ? null : kind,
        new Token.Basis(text.contains("@") ? "@former:example.org" : ADMIN, text.contains("!")),
        text.contains("?") ? true : null,
        text.contains("+") ? new Token.Session(text, text.endsWith("a")) : null);
  }

  private static DesiredToken desired(String kind) {
    if (kind.contains("+")) {
      return new DesiredToken.Session(
          "token", Optional.of(TTL), kind.substring(0, 3), Optional.empty(), kind.endsWith("a"));
    }
    return kind.equals("ttl")
        ? new DesiredToken.Expiring("token", TTL)
        : new DesiredToken.OnDevice("token", kind, Optional.empty());
  }

  private static String summary(TokenStep step) {
    String name = step.getClass().getSimpleName();
    if (step instanceof TokenStep.Revoke revoke) {
      return name + "(" + revoke.token().value() + ")";
    }
    return step instanceof TokenStep.Abandon abandon
        ? name + "(" + abandon.token().value() + ")"
        : name;
  }

  private static List<String> words(String text) {
    return text == null ? List.of() : List.of(text.split(" +"));
  }
}
