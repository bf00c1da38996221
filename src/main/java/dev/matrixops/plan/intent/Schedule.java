package dev.matrixops.plan.intent;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a MatrixUser asks for at a given moment, where its spec names times. */
public final class Schedule {
  private Schedule() {}

  /** Empty also when it is not a time. */
  public static Optional<Instant> time(@Nullable String stated) {
    try {
      return Optional.ofNullable(stated).map(text -> OffsetDateTime.parse(text).toInstant());
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }

  public static boolean hasPassed(@Nullable String stated, Instant now) {
    return time(stated).filter(time -> !now.isBefore(time)).isPresent();
  }

  /** The time still to come from which the spec asks for something else, with no change in Git. */
  public static Optional<Instant> nextChange(MatrixUserSpec spec, Instant now) {
    return Stream.of(spec.lockAfter(), spec.deactivateAfter(), spec.logoutAt())
        .flatMap(stated -> time(stated).stream())
        .filter(now::isBefore)
        .min(Comparator.naturalOrder());
  }

  public static boolean deactivates(MatrixUserSpec spec, Instant now) {
    return Boolean.TRUE.equals(spec.deactivated()) || hasPassed(spec.deactivateAfter(), now);
  }

  /** Whether the spec, or else the deletion policy, has the account offboarded. */
  public static boolean offboards(MatrixUser user) {
    return user.isMarkedForDeletion()
        ? user.spec().onDeletion() == MatrixUserSpec.DeletionPolicy.OFFBOARD
        : Boolean.TRUE.equals(user.spec().offboarded());
  }

  /** Whether the account is to be in no room at all. */
  public static boolean hasLeft(MatrixUser user, Instant now) {
    return offboards(user) || deactivates(user.spec(), now);
  }

  /** Whether the account is to get no further room and no power. */
  public static boolean barsRooms(MatrixUserSpec spec, Instant now) {
    return Stream.of(spec.locked(), spec.suspended(), spec.offboarded())
            .anyMatch(Boolean.TRUE::equals)
        || hasPassed(spec.lockAfter(), now)
        || deactivates(spec, now);
  }
}
