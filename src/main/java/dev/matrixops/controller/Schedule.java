package dev.matrixops.controller;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Reason;
import dev.matrixops.drift.FullChecks;
import dev.matrixops.plan.HomeserverRules;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Sets the alarm for a resource's next pass: a retry, an appointment or its full check. */
record Schedule<R extends AccountResource>(
    AccountReconciler<R> reconciler, Resources resources, Agenda agenda, Clock clock) {
  private static final Set<Reason> AWAITS_SECRET =
      Set.of(Reason.SECRET_NOT_FOUND, Reason.SECRET_CONFLICT);
  private static final Duration CHECK_WITHOUT_HOMESERVER = Duration.ofMinutes(10);

  void after(Pass<R> pass, Optional<Outcome> outcome) {
    R resource = pass.resource();
    Instant now = clock.instant();
    outcome.ifPresent(ended -> pass.memory.passEnded(ended, pass.appointment(), now));
    Optional<Instant> check =
        checkInterval(resource, outcome)
            .map(interval -> FullChecks.next(resource.getMetadata().getUid(), interval, now));
    agenda.wakeAt(resource, pass.memory.nextPass(check, now));
  }

  /** Empty when the sweep sees all that the resource manages. */
  private Optional<Duration> checkInterval(R resource, Optional<Outcome> outcome) {
    boolean ready =
        outcome.map(ended -> ended.reason() == Reason.SYNCED).orElse(resource.settled());
    if (ready && !reconciler.needsFullCheck(resource)) {
      return Optional.empty();
    }
    // Somebody is waiting, and a Secret without the watch label announces nothing.
    boolean awaitsSecret = outcome.map(Outcome::reason).filter(AWAITS_SECRET::contains).isPresent();
    return Optional.of(
        resources
            .homeservers
            .get(resource.homeserver())
            .map(HomeserverRules::of)
            .map(
                rules ->
                    awaitsSecret
                        ? Collections.min(List.of(rules.sweepInterval(), rules.fullCheckInterval()))
                        : rules.fullCheckInterval())
            .orElse(CHECK_WITHOUT_HOMESERVER));
  }
}
