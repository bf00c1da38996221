package dev.matrixops.controller;

import dev.matrixops.drift.Contention;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What the operator remembers about a resource between passes. None of it is needed for safety, so
 * a restart may lose it.
 */
final class Memory {
  /** Passes in a row that ended in a failure that may go away. */
  int failures;

  /** No retry before this, unless the resource changes. */
  Instant notBefore = Instant.EPOCH;

  /** When a pass asked to be repeated, as for a token's renewal. */
  Optional<Instant> appointment = Optional.empty();

  /** Whether a check fell due while the homeserver was down. */
  volatile boolean overdue;

  /** The account as the last pass left it, by {@link Sweep#digest}. */
  volatile OptionalInt lastSeen = OptionalInt.empty();

  private @Nullable Contention contention;
  private HomeserverReconciler.@Nullable Watch homeserver;

  HomeserverReconciler.Watch homeserver() {
    if (homeserver == null) {
      homeserver = new HomeserverReconciler.Watch();
    }
    return homeserver;
  }

  Contention contention() {
    if (contention == null) {
      contention = new Contention();
    }
    return contention;
  }

  /** A person's change deserves a try at once. */
  void startOver() {
    failures = 0;
    notBefore = Instant.EPOCH;
    contention = null;
  }
}
