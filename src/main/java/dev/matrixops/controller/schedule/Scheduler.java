package dev.matrixops.controller.schedule;

import static java.util.Objects.requireNonNull;

import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Authors;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.drift.FullChecks;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.queue.Priority;
import dev.matrixops.queue.WorkQueue;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Says when each resource gets a pass. Until the operator leads, it accepts nothing. */
public final class Scheduler {
  private static final String UNBOUNDED = "unbounded";
  private static final String NO_HOMESERVER = "no homeserver";
  private static final int NO_HOMESERVER_WIDTH = 4;

  private final Resources resources;
  private final Alarms<Key> alarms;
  private final Executor workers;
  private final Clock clock;
  private final Map<String, Consumer<Name>> dispatchers = new ConcurrentHashMap<>();
  private final WorkQueue<Key> queue = new WorkQueue<>(this::offer);
  private final Map<Key, History> histories = new ConcurrentHashMap<>();
  private final Map<String, Kind<?>> kinds = new ConcurrentHashMap<>();
  private final WaitingLines<Key> lines;
  private final Queue<Name> dueChecks = new ConcurrentLinkedQueue<>();
  private volatile boolean active;

  public Scheduler(
      Resources resources, ScheduledExecutorService timer, Executor workers, Clock clock) {
    this.resources = resources;
    this.alarms = new Alarms<>(timer, clock);
    this.lines = new WaitingLines<>(clock);
    this.workers = workers;
    this.clock = clock;

    queue.resize(UNBOUNDED, Integer.MAX_VALUE);
    queue.resize(NO_HOMESERVER, NO_HOMESERVER_WIDTH);
  }

  /** Names who runs the passes of a kind. */
  public void register(Kind<?> kind, Consumer<Name> dispatcher) {
    kinds.put(kind.name(), kind);
    dispatchers.put(kind.name(), dispatcher);
  }

  public void activate() {
    active = true;
  }

  public boolean isActive() {
    return active;
  }

  public void wake(MatrixResource resource, Priority priority) {
    if (active) {
      String change =
          resource.isMarkedForDeletion()
              ? "deletes"
              : resource.status().ready().isEmpty() ? "adds" : "edits";
      queue.add(
          Key.of(resource),
          lane(resource),
          Name.of(resource).namespace() + " " + change,
          Authors.of(resource),
          priority);
    }
  }

  /** Asks for a pass because the rules around the resource may have changed. */
  public void review(ManagedResource resource) {
    if (resource.settled()) {
      wake(resource, history(resource).isCheckOwed() ? Priority.CHECK : Priority.REVIEW);
      return;
    }
    boolean awaited =
        !resource.answered()
            || resource.status().reports(Reason.HOMESERVER_NOT_READY)
            || resource.status().reports(Reason.HOMESERVER_NOT_FOUND);
    wake(resource, awaited ? Priority.BACKLOG : Priority.CHECK);
  }

  /** Reviews what depends on a homeserver's rules or health. */
  public void reviewAll(Name homeserver) {
    kinds.values().forEach(kind -> kind.wakes().homeserverChanged(homeserver));
  }

  /** Tells every kind of a change to a resource. */
  public void announce(Optional<MatrixResource> before, Optional<MatrixResource> after) {
    if (active) {
      kinds.values().forEach(kind -> kind.wakes().noticed(before, after));
    }
  }

  /** Sets the alarm for the next retry, appointment or full check. */
  public void planNext(ManagedResource resource, Optional<Duration> checkInterval) {
    Instant now = clock.instant();
    Optional<Instant> check =
        checkInterval.map(
            interval ->
                history(resource)
                    .firstCheck(interval, now)
                    .orElseGet(
                        () -> FullChecks.next(resource.getMetadata().getUid(), interval, now)));
    if (check.isPresent()
        && Needs.isCheckedInBatches(resource)
        && history(resource).isAtRest(now)) {
      alarms.set(Key.of(resource), check.get(), markDue(Name.of(resource)));
    } else {
      wakeAt(resource, history(resource).nextPass(check, now));
    }
  }

  /**
   * The MatrixUsers whose full check is due and need not take a pass. Each must get {@link
   * #repeatCheck}, {@link #retryCheck} or a pass, or it is never checked again.
   */
  public List<Name> takeDueChecks() {
    return Stream.generate(dueChecks::poll).takeWhile(Objects::nonNull).toList();
  }

  /**
   * Plans the next full check, unless a pass has planned something else since this one fell due.
   */
  public void repeatCheck(MatrixUser user, Duration interval) {
    Instant next = FullChecks.next(user.getMetadata().getUid(), interval, clock.instant());
    alarms.rearm(Key.of(user), next, () -> markDue(Name.of(user)));
  }

  /** The same for a full check that has failed, and that a pass repeats after this wait. */
  public void retryCheck(MatrixUser user, Duration wait) {
    Instant time = clock.instant().plus(wait);
    alarms.rearm(
        Key.of(user),
        time,
        () -> {
          history(user).postponeCheck(time);
          Key key = Key.of(user);
          return () -> check(key);
        });
  }

  /** Call this after each pass that was not skipped. See {@link WaitingLines#place}. */
  public void waitInLine(ManagedResource resource, Map<String, Delay> waits, Priority priority) {
    Map<String, Delay> lineWaits = new HashMap<>();
    waits.forEach((name, wait) -> lineWaits.put(resource.homeserver() + " " + name, wait));
    lines.place(Key.of(resource), lineWaits, priority == Priority.CHANGE);
    callWaiting();
  }

  /** Call this often. */
  public void callWaiting() {
    lines
        .call()
        .forEach(
            key ->
                find(key).ifPresentOrElse(this::suspect, () -> lines.place(key, Map.of(), false)));
  }

  /** Whether somebody has changed the resource, or a Secret of its, since its pass began. */
  public boolean hasChanged(MatrixResource resource) {
    return queue.hasChanged(Key.of(resource));
  }

  /** Whether long passes, such as this resource's, keep a change from getting a place. */
  public boolean isJammed(MatrixResource resource, Duration time) {
    return queue.isJammed(Key.of(resource), time);
  }

  /** Asks for a pass that no back-off delays. */
  public void suspect(MatrixResource resource) {
    history(resource).suspect();
    wake(resource, Priority.DRIFT);
  }

  /** Asks for a full check for which no earlier look at the managed rooms will do. */
  public void askAgain(MatrixUser user) {
    history(user).askAgain(clock.instant());
    suspect(user);
  }

  /** Replaces the resource's alarm; empty cancels it. */
  public void wakeAt(MatrixResource resource, Optional<Instant> time) {
    Key key = Key.of(resource);
    time.ifPresentOrElse(then -> alarms.set(key, then, () -> check(key)), () -> alarms.clear(key));
  }

  /** Lets this many of a homeserver's resources be worked on at once. */
  public void admit(Name homeserver, int width) {
    queue.resize(homeserver.toString(), width);
    kinds.values().stream()
        .filter(kind -> kind.share() > 1)
        .forEach(kind -> queue.resize(kind.laneName(homeserver), width / kind.share()));
  }

  /** Whether work on a homeserver can go on beside the queue without overtaking any in it. */
  public boolean hasRoom(Name homeserver) {
    return active && !queue.isFull(homeserver.toString());
  }

  /** Holds a homeserver's resources back until a handshake has shown how it is. */
  public void doubt(MatrixHomeserver homeserver) {
    admit(Name.of(homeserver), 0);
    // As a change, so that a sweep that hangs makes way.
    wake(homeserver, Priority.CHANGE);
  }

  public History history(MatrixResource resource) {
    return histories.computeIfAbsent(Key.of(resource), any -> new History());
  }

  /** For a homeserver that is gone. Its resources get the passes that say so. */
  public void release(Name homeserver) {
    admit(homeserver, NO_HOMESERVER_WIDTH);
  }

  public void forget(String kind, Name name) {
    Key key = new Key(kind, name);
    queue.remove(key);
    alarms.clear(key);
    histories.remove(key);
    lines.place(key, Map.of(), false);
  }

  /** Runs the pass if this resource has the turn. */
  public void take(String kind, Name name, Consumer<Priority> pass) {
    Key key = new Key(kind, name);
    queue
        .begin(key)
        .ifPresent(
            priority -> {
              try {
                pass.accept(priority);
              } finally {
                queue.end(key);
              }
            });
  }

  /** Runs work for a resource that is gone, once the pass that it may still have has ended. */
  public void afterLastPass(MatrixResource gone, Runnable work) {
    if (active) {
      workers.execute(
          () -> {
            try {
              queue.awaitEnd(Key.of(gone));
              work.run();
            } catch (InterruptedException e) {
              Thread.currentThread().interrupt();
            }
          });
    }
  }

  /**
   * Call this often: the SDK drops an event that arrives while it cleans up after a resource of the
   * same name.
   */
  public void repeatOffers() {
    queue.repeatOffers();
  }

  public boolean drain(Duration patience) throws InterruptedException {
    active = false;
    return queue.drain(patience);
  }

  /** An alarm holds only the key, so that it keeps no resource in memory. */
  private void check(Key key) {
    find(key).ifPresent(resource -> queue.add(key, lane(resource), "", Priority.CHECK));
  }

  private Optional<? extends MatrixResource> find(Key key) {
    return requireNonNull(kinds.get(key.kind())).cache().get(key.name());
  }

  private Runnable markDue(Name user) {
    return () -> dueChecks.add(user);
  }

  private void offer(Key key) {
    requireNonNull(dispatchers.get(key.kind())).accept(key.name());
  }

  private String lane(MatrixResource resource) {
    Kind<?> kind = requireNonNull(kinds.get(resource.getKind()));
    return kind.laneOf(resource)
        .map(
            name ->
                resources.homeservers.get(name).isPresent() ? kind.laneName(name) : NO_HOMESERVER)
        .orElse(UNBOUNDED);
  }
}
