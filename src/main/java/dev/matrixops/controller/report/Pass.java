package dev.matrixops.controller.report;

import static dev.matrixops.status.StatusField.CONDITIONS;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.ResourceStatus;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.controller.schedule.History;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** One look at one resource: what it has done so far, and what it will report. */
public final class Pass<R extends MatrixResource> {
  public final StatusRecord<R> record;
  public final History history;
  public final Instant start;
  public final PassEvents events = new PassEvents();

  private final Reporter reporter;
  private final List<RuntimeException> failures = new ArrayList<>();
  private Optional<Instant> appointment = Optional.empty();
  private boolean resumesRepair;

  Pass(StatusRecord<R> record, History history, Reporter reporter, Instant start) {
    this.record = record;
    this.history = history;
    this.reporter = reporter;
    this.start = start;
  }

  public R resource() {
    return record.resource();
  }

  /** Writes the status, if anything in it is new. */
  public void report(Outcome outcome) {
    reporter.report(this, outcome);
  }

  /** Gives a resource that has no status yet one to show until the pass ends. */
  public void showProgress() {
    if (resource().status().ready().isEmpty()) {
      record.set(
          CONDITIONS,
          Conditions.of(
              resource(), Outcome.of(Reason.PROGRESSING, "The operator is working on it."), start));
    }
  }

  /** Puts a write into the audit log. A password or a token is never a repair. */
  public void audit(Exchange exchange) {
    audit(exchange, Optional.empty());
  }

  /** The same for a request that may concern a room, given by its ID. */
  public void audit(Exchange exchange, Optional<String> room) {
    if (!exchange.isWrite()) {
      return;
    }
    boolean credential =
        exchange.fields().contains(Field.PASSWORD)
            || exchange.fields().contains(Field.ACCESS_TOKEN);
    Audit.Cause cause =
        findsDrift()
                && !credential
                && exchange.fields().stream()
                    .noneMatch(field -> field == Field.AVATAR || events.isExpected(field))
            ? Audit.Cause.DRIFT
            : Audit.Cause.SPEC;
    Audit.record(
        exchange,
        resource().getKind(),
        Name.of(resource()),
        resource().isMarkedForDeletion() ? Audit.Cause.DELETION : cause,
        room);
  }

  /** Notes a write. One that the spec had asked for before counts towards {@link #isContended}. */
  public void wrote(List<Field> fields) {
    events.wrote(fields);
    if (resource().answered()) {
      fields.forEach(field -> history.contention().repaired(field, start));
    }
  }

  /** Whether another writer keeps undoing these. If so, the pass comes back when the pause ends. */
  public boolean isContended(List<Field> fields) {
    Optional<Instant> until =
        fields.stream()
            .filter(any -> resource().answered())
            .flatMap(field -> history.contention().pause(field, start).stream())
            .max(Comparator.naturalOrder());
    until.ifPresent(this::returnBy);
    return until.isPresent();
  }

  /**
   * Runs one part of the work, and returns whether it succeeded. Unless the whole server is at
   * fault, its failure waits for {@link #raiseFailure}, so that it does not stop the other parts.
   */
  public boolean attempt(Runnable part) {
    boolean done = insist(part);
    raiseOutage();
    return done;
  }

  /** The same, and a failure of the whole server waits too, for {@link #raiseOutage}. */
  public boolean insist(Runnable part) {
    try {
      part.run();
      return true;
    } catch (SynapseException | RefusedException e) {
      // What a retry may mend comes first, or the retry would not be scheduled.
      failures.add(Outcome.of(e).retry().isPresent() ? 0 : failures.size(), e);
      return false;
    }
  }

  public void raiseOutage() {
    for (RuntimeException failure : failures) {
      if (failure instanceof SynapseException e && e.failure().concernsServer()) {
        throw e;
      }
    }
  }

  public void raiseFailure() {
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  /** Asks for another pass no later than this. */
  public void returnBy(Instant time) {
    appointment = Optional.of(appointment.filter(time::isAfter).orElse(time));
  }

  public Optional<Instant> appointment() {
    return appointment;
  }

  /**
   * Says that this pass ends a repair that an earlier one began, whatever the status says by now.
   */
  public void resumeRepair() {
    resumesRepair = true;
  }

  /** Whether this spec has been compared before, so that a difference is somebody else's doing. */
  public boolean findsDrift() {
    ResourceStatus status = resource().status();
    return Objects.equals(status.observedGeneration(), resource().generation())
        && (resumesRepair || status.reports(Reason.SYNCED) || status.reports(Reason.DRIFTED));
  }
}
