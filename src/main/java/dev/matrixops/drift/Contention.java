package dev.matrixops.drift;

import dev.matrixops.account.Field;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/**
 * Notices another writer that keeps undoing a field of one account. Each repair of a profile is
 * announced in all of the user's rooms, so after a few the operator waits ever longer. Not
 * thread-safe.
 */
public final class Contention {
  private static final int FREE_REPAIRS = 5;
  private static final Duration FIRST_PAUSE = Duration.ofMinutes(1);
  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

  /** A field that stays put this long after it could have been repaired again is at peace. */
  private static final Duration PEACE = Duration.ofMinutes(15);

  private final Map<Field, Streak> streaks = new EnumMap<>(Field.class);

  private record Streak(int repairs, Instant nextRepair) {}

  public void repaired(Field field, Instant now) {
    Streak streak = streaks.get(field);
    int repairs =
        streak == null || streak.nextRepair().plus(PEACE).isBefore(now) ? 1 : streak.repairs() + 1;
    long pause =
        repairs < FREE_REPAIRS
            ? 0
            : Math.min(
                LONGEST_PAUSE.toSeconds(),
                FIRST_PAUSE.toSeconds() << Math.min(repairs - FREE_REPAIRS, 10));
    streaks.put(field, new Streak(repairs, now.plusSeconds(pause)));
  }

  /** Until when the field is left alone, if it is. */
  public Optional<Instant> pause(Field field, Instant now) {
    return Optional.ofNullable(streaks.get(field)).map(Streak::nextRepair).filter(now::isBefore);
  }
}
