package dev.matrixops.observe.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoomCacheTest {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(30);
  private static final String SILENT = "#ops:silent.invalid";
  private static final String OTHER = "#ops:other.invalid";

  private Instant now = Instant.EPOCH;
  private final RoomCache cache = new RoomCache(() -> now, Runnable::run);

  @Test
  void aServerThatNeverAnswersDoesNotKeepAnotherFromBeingAsked() {
    List<String> asked = new ArrayList<>();

    for (int i = 0; i < 20; i++) {
      asked.addAll(sweep(List.of(SILENT, OTHER)));
    }

    assertThat(asked).filteredOn(OTHER::equals).hasSizeGreaterThan(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 200})
  void serversThatDoNotAnswerGetLittleOfTheTime(int count) {
    List<String> aliases =
        IntStream.range(0, count).mapToObj(number -> "#ops:" + number + ".invalid").toList();

    int asked = IntStream.range(0, 5000).map(any -> sweep(aliases).size()).sum();

    assertThat(TIMEOUT.multipliedBy(asked))
        .isPositive()
        .isLessThan(Duration.between(Instant.EPOCH, now).dividedBy(8));
  }

  /** Returns the aliases that it asked for, each in vain. */
  private List<String> sweep(List<String> aliases) {
    List<String> asked = new ArrayList<>();
    for (String alias : aliases) {
      if (cache.mayAskAbroad(alias)) {
        Instant start = now;
        now = now.plus(TIMEOUT);
        cache.unanswered(alias, start);
        asked.add(alias);
      }
    }
    now = now.plus(SWEEP_INTERVAL);
    return asked;
  }
}
