package dev.matrixops.stack;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ConditionTimeoutException;
import org.awaitility.core.ThrowingRunnable;

/** Awaitility, set up so that tests that run side by side do not see each other's exceptions. */
public final class Wait {
  private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("wait.seconds", 45));

  private Wait() {}

  public static ConditionFactory atMost(Duration limit) {
    return Awaitility.await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(100))
        .atMost(limit);
  }

  public static void until(String what, BooleanSupplier condition) {
    until(what, condition, () -> "");
  }

  /** On failure the message ends with {@code evidence}. */
  public static void until(String what, BooleanSupplier condition, Supplier<String> evidence) {
    try {
      atMost(PATIENCE).until(condition::getAsBoolean);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(
          "Waited %d s for %s.%n%s".formatted(PATIENCE.toSeconds(), what, evidence.get()));
    }
  }

  /** Returns the first value that passes. */
  public static <T> T forValue(Supplier<T> value, Predicate<? super T> passes) {
    return atMost(PATIENCE).until(value::get, passes);
  }

  public static void untilAsserted(ThrowingRunnable assertions) {
    atMost(PATIENCE).untilAsserted(assertions);
  }
}
