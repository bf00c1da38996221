package dev.matrixops.controller.report;

import dev.matrixops.account.Field;
import dev.matrixops.account.PlainText;
import dev.matrixops.api.AccountStatus.Drift;
import dev.matrixops.api.AccountStatus.LastDrift;
import dev.matrixops.api.Condition;
import dev.matrixops.api.Contract;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Events;
import dev.matrixops.plan.Difference;
import dev.matrixops.status.StatusField;
import dev.matrixops.telemetry.Metrics;
import java.time.Clock;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a pass into status, Events, log lines and metrics, each only if something is new. */
final class Reporter {
  private static final Logger LOG = LoggerFactory.getLogger(Reporter.class);
  private static final int LONGEST_VALUE = 1024;

  private final Creations creations = new Creations();
  private final Events events;
  private final Metrics metrics;
  private final Clock clock;

  Reporter(Events events, Metrics metrics, Clock clock) {
    this.events = events;
    this.metrics = metrics;
    this.clock = clock;
  }

  void report(Pass<?> pass, Outcome outcome) {
    MatrixResource resource = pass.resource();
    List<Condition> conditions = Conditions.of(resource, outcome, clock.instant());
    String requested = Contract.annotation(resource, Contract.RECONCILE_REQUESTED_AT);
    pass.record.set(StatusField.CONDITIONS, conditions);
    pass.record.set(StatusField.OBSERVED_GENERATION, resource.generation());
    pass.record.set(StatusField.LAST_HANDLED_RECONCILE_AT, requested.isEmpty() ? null : requested);
    boolean newDrift = resource instanceof ManagedResource managed && recordDrift(pass, managed);
    pass.record.save();

    if (newDrift) {
      pass.events.warn("DriftDetected", outcome.message());
    }
    if (isNews(resource, conditions.get(0), outcome)) {
      announce(pass, outcome);
    }
  }

  /** Call this once at the end of each pass, however it ended: what was written has happened. */
  void close(Pass<?> pass, String outcome) {
    recordEvents(pass);
    metrics.reconciled(
        pass.resource().getKind(), outcome, Duration.between(pass.start, clock.instant()));
  }

  /** For a pass that has no outcome. */
  void recordEvents(Pass<?> pass) {
    MatrixResource resource = pass.resource();
    for (Events.Note note : pass.events.notes(pass.findsDrift(), Provenance.of(resource))) {
      // The audit log has the writes already, and a missing homeserver would repeat for each
      // resource.
      boolean loud = note.warning() && !note.reason().equals(Reason.HOMESERVER_NOT_FOUND.text());
      (loud ? LOG.atWarn() : LOG.atDebug())
          .addKeyValue("resource", label(resource))
          .addKeyValue("reason", note.reason())
          .log(note.message());
      if (!note.reason().equals("Created") || creations.admit(resource, note)) {
        events.record(resource, note);
      }
    }
  }

  /** Synchronized, so that the call before an exit also waits for one that is under way. */
  synchronized void summarise() {
    creations.endPeriod().forEach(summary -> events.record(summary.last(), summary.note()));
  }

  static String label(MatrixResource resource) {
    return resource.getKind() + "/" + Name.of(resource);
  }

  /** Returns whether the differences that stay are other than before. */
  private boolean recordDrift(Pass<?> pass, ManagedResource resource) {
    List<Drift> drift =
        pass.events.unrepaired().stream()
            .map(
                difference ->
                    new Drift(
                        difference.field().toString(),
                        value(difference.desired()),
                        value(difference.actual())))
            .toList();
    boolean news = !drift.isEmpty() && !drift.equals(resource.status().drift());
    List<Field> detected = news ? Difference.fields(pass.events.unrepaired()) : List.of();
    List<Field> corrected = pass.findsDrift() ? pass.events.repairs() : List.of();
    pass.record.set(StatusField.DRIFT, drift);
    if (news || !corrected.isEmpty()) {
      List<String> fields =
          Stream.concat(corrected.stream(), detected.stream())
              .distinct()
              .sorted()
              .map(Field::toString)
              .toList();
      pass.record.set(
          StatusField.LAST_DRIFT,
          new LastDrift(clock.instant().truncatedTo(ChronoUnit.SECONDS).toString(), fields));
    }
    corrected.forEach(field -> metrics.drift(resource.homeserver(), field, true));
    detected.forEach(field -> metrics.drift(resource.homeserver(), field, false));
    return news;
  }

  /** One outage has many wordings, so while the operator retries only a new reason counts. */
  private static boolean isNews(MatrixResource resource, Condition now, Outcome outcome) {
    return resource
        .status()
        .ready()
        .filter(
            before ->
                before.reason().equals(now.reason())
                    && (outcome.retry().isPresent() || before.message().equals(now.message())))
        .isEmpty();
  }

  private static void announce(Pass<?> pass, Outcome outcome) {
    switch (outcome.reason()) {
      case CONNECTED ->
          LOG.atInfo().addKeyValue("resource", label(pass.resource())).log(outcome.message());
      // The homeserver raises one Warning for all its resources, and drift has an Event of its own.
      case SYNCED, PROGRESSING, PAUSED, HOMESERVER_NOT_READY, DRIFTED ->
          LOG.atDebug().addKeyValue("resource", label(pass.resource())).log(outcome.message());
      default -> pass.events.warn(outcome.reason().text(), outcome.message());
    }
  }

  private static String value(String text) {
    return PlainText.shorten(PlainText.escape(text), LONGEST_VALUE);
  }
}
