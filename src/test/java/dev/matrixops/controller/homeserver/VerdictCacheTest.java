package dev.matrixops.controller.homeserver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class VerdictCacheTest {
  private static final UserId ID = new UserId("bot", "example.org");
  private static final Instant LAST_DAY = Instant.parse("2027-01-01T00:00:00Z");
  private static final Instant NOW = LAST_DAY.minusSeconds(1);
  private static final MatrixUser USER = user("1");

  private final VerdictCache cleared = new VerdictCache();

  @Test
  void theEvidenceChangesWithAnythingThatCouldChangeTheVerdict() {
    Account account = named("Aa");
    Map<Field, Attribute> shown = account.attributes();
    Attribute locked = new Attribute.Flag(Field.LOCKED, true);
    Attribute email =
        new Attribute.Identities(
            Field.THREEPIDS, Set.of(new Identity.Address("email", "bot@example.org")));

    assertThat(
            List.of(
                evidence(account),
                // To String.hashCode, this is the same name.
                evidence(named("BB")),
                evidence(account.with(List.of(locked))),
                evidence(account.with(List.of(new Attribute.Flag(Field.LOCKED, false)))),
                evidence(account.with(List.of(new Attribute.Flag(Field.ADMIN, true)))),
                evidence(account.with(List.of(email))),
                // People read both of these as "[sso=a, sso=b]".
                evidence(account.with(List.of(links("a", "b")))),
                evidence(account.with(List.of(links("a, sso=b")))),
                evidence(new Account(ID, shown, NOW, false, false)),
                evidence(new Account(ID, shown, Instant.EPOCH, true, false)),
                evidence(new Account(ID, shown, Instant.EPOCH, false, true)),
                evidence(
                    new Account(
                        ID, shown, Instant.EPOCH, false, false, Map.of(Field.LOCKED, locked))),
                VerdictCache.evidence(List.of(USER), Optional.empty(), NOW),
                VerdictCache.evidence(List.of(user("2")), Optional.of(account), NOW),
                VerdictCache.evidence(List.of(USER, user("2")), Optional.of(account), NOW),
                VerdictCache.evidence(List.of(USER), Optional.of(account), LAST_DAY)))
        .doesNotHaveDuplicates();
  }

  @Test
  void timeAloneChangesNothing() {
    List<AccountResource> same = List.of(user("1"));

    assertThat(VerdictCache.evidence(same, Optional.of(named("Aa")), NOW.minusSeconds(30)))
        .isEqualTo(evidence(named("Aa")));
  }

  @Test
  void aVerdictLastsWhileTheEvidenceAndTheRulesDo() {
    String evidence = evidence(named("Aa"));
    cleared.begin(List.of("rules"), 1);
    assertThat(cleared.wasInOrder(USER, evidence)).isFalse();
    cleared.noteInOrder(USER, evidence);

    for (int sweep = 0; sweep < 2; sweep++) {
      cleared.begin(List.of("rules"), 1);
      assertThat(cleared.wasInOrder(USER, evidence(named("BB")))).isFalse();
      assertThat(cleared.wasInOrder(USER, evidence)).isTrue();
    }

    cleared.begin(List.of("other rules"), 1);
    assertThat(cleared.wasInOrder(USER, evidence)).isFalse();
  }

  @Test
  void keepsNoMoreVerdictsThanThereAreResources() {
    cleared.begin(List.of(), 1);
    cleared.noteInOrder(USER, evidence(named("Aa")));

    cleared.begin(List.of(), 0);

    assertThat(cleared.wasInOrder(USER, evidence(named("Aa")))).isFalse();
  }

  private static String evidence(Account account) {
    return VerdictCache.evidence(List.of(USER), Optional.of(account), NOW);
  }

  private static Attribute links(String... subjects) {
    return new Attribute.Identities(
        Field.EXTERNAL_IDS,
        Stream.of(subjects)
            .map(subject -> new Identity.ExternalId("sso", subject))
            .collect(Collectors.toSet()));
  }

  private static Account named(String name) {
    return Account.of(ID, Instant.EPOCH, List.of(new Attribute.Text(Field.DISPLAY_NAME, name)));
  }

  private static MatrixUser user(String version) {
    String yaml =
        "{metadata: {uid: a, resourceVersion: '%s'}, spec: {userId: bot, lockAfter: '%s'}}";
    return new KubernetesSerialization()
        .convertValue(Json.of(yaml.formatted(version, LAST_DAY)), MatrixUser.class);
  }
}
