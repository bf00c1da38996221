package dev.matrixops.controller.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.plan.matrixroom.Loss;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoomMemoryTest {
  private static final Duration APART = Duration.ofSeconds(15);
  private static final Loss KICK = new Loss("@ann:x", "!a", Optional.empty());

  /** Each sweep is its second, and whether it found the account unlisted. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0+            | false
          0+ 30+        | true
          0+ 1+         | false
          0+ 1+ 30+     | true
          0+ 30- 60+    | false
          0+ 30+ 60-    | false
          """)
  void confirmsOnlyWhatSweepsInARowHaveShownOverSomeTime(String sweeps, boolean confirmed) {
    RoomMemory memory = new RoomMemory(1);

    for (String sweep : sweeps.split(" ", -1)) {
      memory.swept(
          sweep.endsWith("+") ? Set.of(KICK) : Set.of(),
          Instant.ofEpochSecond(Long.parseLong(sweep.substring(0, sweep.length() - 1))),
          APART);
    }

    assertThat(memory.isConfirmed(KICK)).isEqualTo(confirmed);
  }
}
