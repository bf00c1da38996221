package dev.matrixops.controller;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Applies {@link Contention} to a pass. */
final class Fights {
  private Fights() {}

  /** Notes a write. Only one that the spec had asked for before is a repair. */
  static void repaired(Pass<?> pass, List<Field> fields) {
    if (pass.resource().answered()) {
      fields.forEach(field -> pass.memory.contention().repaired(field, pass.start));
    }
  }

  /**
   * Whether to leave these fields alone for now. If so, the pass comes back when the pause ends.
   */
  static boolean isPaused(Pass<?> pass, List<Field> fields) {
    if (!pass.resource().answered()) {
      return false;
    }
    Optional<Instant> until =
        fields.stream()
            .flatMap(field -> pass.memory.contention().pause(field, pass.start).stream())
            .max(Comparator.naturalOrder());
    until.ifPresent(pass::returnBy);
    return until.isPresent();
  }

  static Refusal refusal(UserId id, Collection<Field> fields) {
    return new Refusal(
        Reason.DRIFTED,
        "Something else keeps changing "
            + Field.list(fields)
            + " of "
            + id
            + ", so the operator repairs it less and less often. Stop the other writer, or take the"
            + " field out of the spec.");
  }
}
