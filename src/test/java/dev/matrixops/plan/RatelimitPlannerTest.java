package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.account.Field;
import dev.matrixops.account.Ratelimit;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.api.UserRatelimitSpec;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RatelimitPlannerTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          10 | 50 | 10/50  | ENFORCE | false |                               |
          10 | 50 | 10/5   | ENFORCE | true  | burstCount                    |
          0  | 0  | none   | ENFORCE | true  | messagesPerSecond, burstCount |
          10 | 50 | 1/50   | OBSERVE | false | messagesPerSecond             | DRIFTED
          10 | 0  | none   | ENFORCE | false |                               | INVALID_SPEC
          10 | 50 | absent | ENFORCE | false |                               | USER_NOT_FOUND
          """)
  void plans(
      long rate,
      long burst,
      String actual,
      Mode mode,
      boolean writes,
      String fields,
      Reason refusal) {
    Optional<Ratelimit> override =
        Optional.of(actual.split("/"))
            .filter(parts -> parts.length == 2)
            .map(parts -> new Ratelimit(Long.parseLong(parts[0]), Long.parseLong(parts[1])));
    var spec = new UserRatelimitSpec("bot", null, rate, burst, null, null);

    var decision =
        RatelimitPlanner.plan(
            Given.ID,
            spec,
            new RatelimitPlanner.Seen(!actual.equals("absent"), false, override),
            mode);

    assertThat(decision.write()).isEqualTo(writes);
    assertThat(Field.list(Difference.fields(decision.differences())))
        .isEqualTo(requireNonNullElse(fields, ""));
    assertThat(decision.refusal().map(Refusal::reason)).isEqualTo(Optional.ofNullable(refusal));
  }
}
