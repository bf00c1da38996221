package dev.matrixops.controller.report;

import static dev.matrixops.status.StatusField.CONDITIONS;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.ResourceStatus;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.controller.schedule.Delay;
import dev.matrixops.controller.schedule.History;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.drift.Contention;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Difference;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.SynapseFailure;
import dev.matrixops.telemetry.Audit;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One look at one resource: what it has done so far, and what it will report. */
public final class Pass<R extends MatrixResource> {
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(5);

  public final StatusRecord<R> record;
  public final History history;
  public final Instant start;
  public final PassEvents events = new PassEvents();

  private final Reporter reporter;
  private final Scheduler scheduler;
  private final Clock clock;
  private final Map<String, Delay> waits = new HashMap<>();
  private Optional<Instant> appointment = Optional.empty();
  private boolean resumesRepair;
  private String change = "";

  Pass(
      StatusRecord<R> record,
      History history,
      Reporter reporter,
      Scheduler scheduler,
      Clock clock) {
    this.scheduler = scheduler;
    this.clock = clock;
    this.record = record;
    this.history = history;
    this.reporter = reporter;
    this.start = clock.instant();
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

  /** Puts a write into the audit log. A password, a token or a key is never a repair. */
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
            || exchange.fields().contains(Field.ACCESS_TOKEN)
            || exchange.fields().contains(Field.CROSS_SIGNING);
    Audit.Cause cause =
        findsDrift()
                && !credential
                && exchange.fields().stream()
                    .noneMatch(field -> field == Field.AVATAR || events.isExpected(field))
            ? Audit.Cause.DRIFT
            : Audit.Cause.SPEC;
    audit(
        exchange, resource().isMarkedForDeletion() ? Audit.Cause.DELETION : cause, room.orElse(""));
  }

  /** The same for a caller that knows the cause. {@code room} may be empty. */
  public void audit(Exchange exchange, Audit.Cause cause, String room) {
    Audit.record(
        exchange,
        resource().getKind(),
        Name.of(resource()),
        cause,
        Provenance.of(resource()).keys(change, room));
  }

  /** Runs writes that make these changes, so that the audit log and the Events have the values. */
  public <T> T changing(List<Difference> changes, Supplier<T> writes) {
    change = Provenance.changes(changes);
    try {
      T result = writes.get();
      events.changed(changes);
      return result;
    } finally {
      change = "";
    }
  }

  public void changing(List<Difference> changes, Runnable writes) {
    changing(
        changes,
        () -> {
          writes.run();
          return changes;
        });
  }

  /** Notes a write. One that the spec had asked for before counts towards {@link #pausedFields}. */
  public void wrote(List<Field> fields) {
    events.wrote(fields);
    if (resource().answered()) {
      fields.forEach(field -> repaired("", field));
    }
  }

  /** Notes that a place or a level in this room had to be given again. */
  public void repaired(String roomId) {
    repaired(roomId, Field.ROOMS);
  }

  private void repaired(String where, Field field) {
    history.contention().computeIfAbsent(where, any -> new Contention()).repaired(field, start);
  }

  /** The fields that another writer keeps undoing, and that are left alone for now. */
  public Set<Field> pausedFields() {
    return Stream.of(Field.values())
        .filter(field -> pause("", field).isPresent())
        .collect(Collectors.toSet());
  }

  /** The same for rooms, by ID. */
  public Set<String> pausedRooms() {
    return history.contention().keySet().stream()
        .filter(room -> pause(room, Field.ROOMS).isPresent())
        .collect(Collectors.toSet());
  }

  /** Reports what is left alone for now, and comes back when the first pause ends. */
  public void leaveUnrepaired(List<Difference> differences) {
    events.leftUnrepaired(differences);
    for (String where : history.contention().keySet()) {
      Stream.of(Field.values()).forEach(field -> pause(where, field).ifPresent(this::returnBy));
    }
  }

  private Optional<Instant> pause(String where, Field field) {
    return resource().answered()
        ? Optional.ofNullable(history.contention().get(where))
            .flatMap(fight -> fight.pause(field, start))
        : Optional.empty();
  }

  /** Whether somebody has changed the resource since the pass began. */
  public boolean isOutdated() {
    return scheduler.hasChanged(resource());
  }

  /** Whether the pass has run for long, and a change waits for it to end. */
  public boolean isInTheWay() {
    return clock.instant().isAfter(start.plus(Workload.OVERDUE))
        && (isOutdated() || scheduler.isJammed(resource(), Workload.OVERDUE));
  }

  /**
   * Queues the resource behind others that wait for the same rate limit. It needs no retry of its
   * own.
   */
  public void waitFor(String what, Duration least) {
    waits.put(what, new Delay(least, true));
  }

  public void waitFor(SynapseFailure.Busy busy) {
    waits.put(busy.workload(), new Delay(BETWEEN_TRIES, false));
  }

  public Map<String, Delay> waits() {
    return waits;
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
