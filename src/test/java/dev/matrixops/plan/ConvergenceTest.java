package dev.matrixops.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Account;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.api.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;

/** Executes plans on a model of Synapse that has its habits: what it trims, wipes and keeps. */
class ConvergenceTest {
  private static final String SEED = "20260101";
  private static final Terms ADOPTING =
      new Terms(Mode.ENFORCE, true, Grant.TRUSTED, Authority.SYNAPSE, Claim.NONE, Set.of());

  @Property(seed = SEED, tries = 1500)
  void executingAPlanLeavesAnEmptyPlan(
      @ForAll("specs") String spec, @ForAll("accounts") String account) {
    DesiredAccount desired = Given.desired(spec);
    Plan first = AccountPlanner.plan(desired, Given.seen(account), ADOPTING);

    Optional<Account> after = Given.seen(account).account();
    for (Step step : first.steps()) {
      after = Optional.of(execute(step, after));
    }
    Plan second = AccountPlanner.plan(desired, Observation.of(after, Given.NOW), ADOPTING);

    assertThat(second.steps()).isEmpty();
    assertThat(second.refusal()).isEqualTo(first.refusal());
    assertThat(second.refusal().isPresent() || second.differences().isEmpty()).isTrue();
    Statistics.collect(first.steps().size() > 2);
    Statistics.coverage(coverage -> coverage.check(true).percentage(share -> share > 20));
  }

  @Property(seed = SEED, tries = 1500)
  void aPlanWritesOnlyStatedFieldsAndPutsRestrictionsFirst(
      @ForAll("specs") String spec, @ForAll("accounts") String account) {
    DesiredAccount desired = Given.desired(spec);
    List<Step> steps =
        AccountPlanner.plan(desired, Given.seen(account), ADOPTING).steps().stream()
            .filter(step -> !(step instanceof Step.Create))
            .toList();

    assertThat(desired.fields())
        .containsAll(steps.stream().flatMap(step -> step.fields().stream()).toList());
    assertThat(
            steps.stream().map(step -> !(step instanceof Step.Change change && change.restricts())))
        .isSorted();
  }

  @Provide
  Arbitrary<String> specs() {
    return fields(
        "",
        "deactivated: false",
        "deactivated: false, erased: false",
        "deactivated: true",
        "deactivated: true, erased: true",
        "deactivated: true, erased: false");
  }

  @Provide
  Arbitrary<String> accounts() {
    return Arbitraries.frequencyOf(
        net.jqwik.api.Tuple.of(1, Arbitraries.just("absent")),
        net.jqwik.api.Tuple.of(
            6, fields("", "", "", "deactivated: true", "deactivated: true, erased: true")));
  }

  private static Arbitrary<String> fields(String... lifecycles) {
    List<Arbitrary<String>> parts =
        new ArrayList<>(
            List.of(
                Arbitraries.of(lifecycles),
                field("displayName", "''", "Bot", "' Bot '", "'  '", "Ünï"),
                field("avatarUrl", "''", "'mxc://example.org/a'"),
                field("userType", "''", "bot", "support"),
                field(
                    "threepids",
                    "[]",
                    "[{medium: email, address: Straße@Ex.ORG}]",
                    "[{medium: email, address: strasse@ex.org}, {medium: msisdn, address: '+44"
                        + " 7700-900123'}]"),
                field(
                    "externalIds",
                    "[]",
                    "[{authProvider: p, externalId: a/b}, {authProvider: p, externalId: a/b}]")));
    Stream.of("admin", "locked", "suspended", "shadowBanned")
        .forEach(flag -> parts.add(field(flag, "true", "false")));
    return Combinators.combine(parts)
        .as(
            chosen ->
                chosen.stream().filter(part -> !part.isEmpty()).collect(Collectors.joining(", ")));
  }

  private static Arbitrary<String> field(String name, String... values) {
    return Arbitraries.of(
        Stream.concat(Stream.of(""), Stream.of(values).map(value -> name + ": " + value)).toList());
  }

  private static Account execute(Step step, Optional<Account> before) {
    if (step instanceof Step.Create create) {
      assertThat(before).isEmpty();
      return Given.account("displayName: bot").with(create.initial());
    }
    Account account = before.orElseThrow();
    if (step instanceof Step.Change change) {
      Field field = change.attribute().field();
      assertThat(account.is(Field.DEACTIVATED) && (field.isProfile() || field == Field.THREEPIDS))
          .as("a write to a dead account")
          .isFalse();
      return account.with(List.of(change.attribute().canonical()));
    }
    String effect =
        step instanceof Step.Deactivate deactivate
            ? "deactivated: true, threepids: []"
                + (deactivate.erase() ? ", erased: true, displayName: '', avatarUrl: ''" : "")
            : "deactivated: false, erased: false";
    return account.with(Given.desired(effect).attributes().values());
  }
}
