package dev.matrixops.controller.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WaitingLinesTest {
  private static final Map<String, Delay> KICK =
      Map.of("kick", new Delay(Duration.ofSeconds(5), false));

  private Instant now = Instant.EPOCH;
  private final WaitingLines<String> lines = new WaitingLines<>(() -> now);

  @Test
  void onlyTheFirstIsCalledOnceTheWaitIsOverAndAFreshChangeIsFirst() {
    lines.place("old", KICK, false);
    lines.place("older", KICK, false);
    lines.place("fresh", KICK, true);
    assertThat(lines.call()).isEmpty();

    now = now.plusSeconds(5);

    assertThat(lines.call()).containsExactly("fresh");
    assertThat(lines.call()).isEmpty();
    lines.place("fresh", Map.of(), false);
    assertThat(lines.call()).containsExactly("old");
  }

  @Test
  void oneThatHasToWaitAgainKeepsItsPlace() {
    lines.place("first", KICK, false);
    lines.place("second", KICK, false);
    now = now.plusSeconds(5);
    lines.call();

    lines.place("first", KICK, false);

    assertThat(lines.call()).isEmpty();
    now = now.plusSeconds(5);
    assertThat(lines.call()).containsExactly("first");
  }

  @Test
  void underARateLimitTheNextWaitsAsLongAgain() {
    Map<String, Delay> limit = Map.of("kick", new Delay(Duration.ofSeconds(5), true));
    lines.place("first", limit, false);
    lines.place("second", limit, false);
    now = now.plusSeconds(5);
    lines.call();

    lines.place("first", Map.of(), false);

    assertThat(lines.call()).isEmpty();
    now = now.plusSeconds(5);
    assertThat(lines.call()).containsExactly("second");
  }

  @Test
  void aLineThatMovesIsCalledFasterAndEverybodyIsCalledOnce() {
    IntStream.range(0, 200).forEach(number -> lines.place("user-" + number, KICK, false));
    now = now.plusSeconds(5);
    List<List<String>> rounds = new ArrayList<>();

    for (List<String> round = lines.call(); !round.isEmpty(); round = lines.call()) {
      rounds.add(round);
      round.forEach(key -> lines.place(key, Map.of(), false));
    }

    assertThat(rounds.stream().flatMap(List::stream)).hasSize(200).doesNotHaveDuplicates();
    assertThat(rounds).hasSizeLessThan(40);
  }
}
