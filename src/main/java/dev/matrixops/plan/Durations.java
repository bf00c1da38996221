package dev.matrixops.plan;

import static java.util.Objects.requireNonNull;

import dev.matrixops.api.Reason;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads durations as Kubernetes writes them: {@code 30s}, {@code 1h30m}. */
public final class Durations {
  private static final String PART = "([0-9]{1,6}(?:\\.[0-9]{1,3})?)(ms|s|m|h)";
  private static final Pattern ONE_PART = Pattern.compile(PART);
  private static final Pattern WHOLE = Pattern.compile("(?:" + PART + "){1,4}");
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L);

  private Durations() {}

  /** Empty for anything else, and for less than a second. */
  public static Optional<Duration> parse(String text) {
    if (!WHOLE.matcher(text).matches()) {
      return Optional.empty();
    }
    long millis =
        ONE_PART
            .matcher(text)
            .results()
            .mapToLong(
                part ->
                    new BigDecimal(part.group(1))
                        .multiply(BigDecimal.valueOf(requireNonNull(MILLIS.get(part.group(2)))))
                        .longValue())
            .sum();
    return millis < 1000 ? Optional.empty() : Optional.of(Duration.ofMillis(millis));
  }

  static Refusal invalid(String field) {
    return new Refusal(
        Reason.INVALID_SPEC, field + " is not a duration. Write it like 30s, 1h30m or 720h.");
  }
}
