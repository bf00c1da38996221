package dev.matrixops.drift;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverStatus.UnmanagedAdmins;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulingTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  @Test
  void fullChecksAreSpreadEvenlyAndKeepTheirPlace() {
    Duration interval = Duration.ofMinutes(10);
    Map<Long, Long> perMinute =
        IntStream.range(0, 10_000)
            .mapToObj(n -> FullChecks.next("uid-" + n, interval, NOW))
            .collect(
                Collectors.groupingBy(
                    due -> Duration.between(NOW, due).minusMillis(1).toMinutes(),
                    Collectors.counting()));
    assertThat(perMinute.values()).hasSize(10).allMatch(count -> count > 900 && count < 1100);

    Instant first = FullChecks.next("uid", interval, NOW);
    assertThat(FullChecks.next("uid", interval, first)).isEqualTo(first.plus(interval));
  }

  @Test
  void aFightPausesRepairsForEverLongerAndPeaceResetsIt() {
    Contention contention = new Contention();
    IntStream.range(0, 4).forEach(any -> contention.repaired(Field.DISPLAY_NAME, NOW));
    assertThat(contention.pause(Field.DISPLAY_NAME, NOW)).isEmpty();

    contention.repaired(Field.DISPLAY_NAME, NOW);
    assertThat(contention.pause(Field.DISPLAY_NAME, NOW)).contains(NOW.plusSeconds(60));
    assertThat(contention.pause(Field.AVATAR_URL, NOW)).isEmpty();

    contention.repaired(Field.DISPLAY_NAME, NOW.plusSeconds(60));
    assertThat(contention.pause(Field.DISPLAY_NAME, NOW)).contains(NOW.plusSeconds(180));

    contention.repaired(Field.DISPLAY_NAME, NOW.plusSeconds(3600));
    assertThat(contention.pause(Field.DISPLAY_NAME, NOW.plusSeconds(3600))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "20000, 600, 50, true",
    "20000, 600, 200, false",
    "20000, 100, 50, false",
    "4000, 600, 1, false"
  })
  void singleReadsAreChosenOnlyWhenTheyWereMeasuredToBeCheaper(
      long accounts, long listMillis, int targets, boolean single) {
    SweepCost cost = new SweepCost();
    cost.listed(accounts, Duration.ofMillis(listMillis));
    cost.readSingly(3, Duration.ofMillis(12));
    assertThat(cost.favoursSingleReads(targets)).isEqualTo(single);
  }

  @ParameterizedTest
  @CsvSource({"30, 50, true", "30, 5000, false", "1, 50, false"})
  void aListThatTimesOutGivesWayToAFewSingleReads(int seconds, int targets, boolean single) {
    SweepCost cost = new SweepCost();
    cost.listFailed(Duration.ofSeconds(seconds));
    cost.readSingly(3, Duration.ofMillis(12));
    assertThat(cost.favoursSingleReads(targets)).isEqualTo(single);
  }

  @Test
  void singleReadsThatFailedAreMeasuredAgainWhenTheListTimesOut() {
    SweepCost cost = new SweepCost();
    cost.singleReadsFailed();

    cost.listFailed(Duration.ofSeconds(30));

    assertThat(cost.worthComparing(50)).isTrue();
    assertThat(cost.knowsSingleReads()).isFalse();
  }

  @Test
  void singleReadsGoOnWhenMeasuringTheListAgainFails() {
    SweepCost cost = new SweepCost();
    cost.listed(20_000, Duration.ofSeconds(1));
    IntStream.range(0, 50).forEach(any -> cost.readSingly(50, Duration.ofMillis(200)));
    assertThat(cost.favoursSingleReads(50)).isFalse();

    cost.listFailed(Duration.ofMillis(5));

    assertThat(cost.favoursSingleReads(50)).isTrue();
  }

  @Test
  void aRestartRepeatsNoWarningEvenWhenTheStoredListWasCut() {
    Set<UserId> admins =
        IntStream.range(100, 160)
            .mapToObj(n -> new UserId("admin" + n, "example.org"))
            .collect(Collectors.toSet());
    UnmanagedAdmins stored = new AdminCensus().count(admins, null).status();
    assertThat(stored.count()).isEqualTo(60);
    assertThat(stored.userIds()).hasSize(50);

    AdminCensus restarted = new AdminCensus();
    assertThat(restarted.count(admins, stored).appeared()).isEmpty();

    admins.add(new UserId("zz", "example.org"));
    assertThat(restarted.count(admins, stored).appeared()).containsExactly("@zz:example.org");
  }
}
