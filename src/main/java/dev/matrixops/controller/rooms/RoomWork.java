package dev.matrixops.controller.rooms;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.rooms.LevelQueue.Item;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.http.Workload;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.rooms.RoomStep;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each pass its way to rooms, and writes the power levels that the passes leave. */
public final class RoomWork {
  private static final Logger LOG = LoggerFactory.getLogger(RoomWork.class);

  private final Resources resources;
  private final Scheduler scheduler;
  private final Connections connections;
  private final Executor workers;
  private final Clock clock;
  private final Map<Name, SharedRooms> homeservers = new ConcurrentHashMap<>();

  /** A party for each write of levels that is under way, and one for whoever stops the operator. */
  private final Phaser writing = new Phaser(1);

  public RoomWork(
      Resources resources,
      Scheduler scheduler,
      Connections connections,
      Executor workers,
      Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.connections = connections;
    this.workers = workers;
    this.clock = clock;
  }

  /** Sends nothing yet. */
  public UserRooms open(Pass<MatrixUser> pass, Access.Granted access, Connection connection) {
    RoomCache cache = connections.rooms(Name.of(access.homeserver()), clock);
    // A MatrixHomeserver that is made anew has a new cache.
    SharedRooms shared =
        homeservers.compute(
            Name.of(access.homeserver()),
            (name, old) ->
                old != null && old.cache().equals(cache)
                    ? old
                    : new SharedRooms(
                        cache,
                        new LevelQueue(clock),
                        new RateLimits(clock),
                        connections.locks(),
                        cache.sibling(),
                        clock));
    return new UserRooms(pass, access, connection, shared);
  }

  /**
   * Call this often. Each write has a thread of its own, so that one that hangs delays no other.
   */
  public void writeLevels() {
    homeservers.keySet().removeIf(name -> resources.homeservers.get(name).isEmpty());
    homeservers.forEach(
        (name, shared) -> {
          shared.levels().drop(user -> current(user).isEmpty());
          writeNext(name, shared);
        });
  }

  /**
   * Returns whether the writes that are under way ended in time. No more begin once the scheduler
   * has stopped.
   */
  public boolean drain(Duration patience) throws InterruptedException {
    try {
      writing.awaitAdvanceInterruptibly(
          writing.arrive(), patience.toMillis(), TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    }
  }

  private void writeNext(Name homeserver, SharedRooms shared) {
    writing.register();
    boolean mayWrite =
        scheduler.isActive() && shared.limits().remaining(RoomStep.Kind.SET_LEVEL).isEmpty();
    List<Item> items = mayWrite ? shared.levels().begin() : List.of();
    if (items.isEmpty()) {
      writing.arriveAndDeregister();
      return;
    }
    workers.execute(
        () -> {
          try {
            write(homeserver, shared, items);
            writeNext(homeserver, shared);
          } catch (RuntimeException e) {
            LOG.error("Writing power levels failed unexpectedly, and is retried", e);
          } finally {
            writing.arriveAndDeregister();
          }
        });
  }

  private void write(Name homeserver, SharedRooms shared, List<Item> items) {
    String roomId = items.get(0).step().roomId();
    Optional<LevelBatch> batch =
        resources
            .homeservers
            .get(homeserver)
            .flatMap(connections::working)
            .map(connection -> new LevelBatch(shared, connection, roomId));
    try {
      batch.ifPresent(
          open ->
              shared
                  .locks()
                  .holding(
                      Workload.room(roomId).name(),
                      () -> {
                        open.write(items, this::isWanted);
                        return open;
                      }));
    } catch (SynapseException e) {
      LOG.debug("The levels wait for another write to their room");
    } finally {
      shared
          .levels()
          .end(
              items,
              batch.map(done -> done.written).orElse(Set.of()),
              batch.map(done -> done.failed).orElse(Map.of()),
              batch.map(done -> done.delayed).orElse(Set.of()))
          .forEach(user -> current(user).ifPresent(scheduler::suspect));
    }
  }

  /** An edit, a pause, a deletion or a change of the rules may have come since the pass. */
  private boolean isWanted(PendingLevels levels) {
    return current(levels.user)
        .filter(
            user ->
                user.generation() == levels.user.generation()
                    && user.isMarkedForDeletion() == levels.user.isMarkedForDeletion())
        .filter(
            user ->
                new Gate(connections).examine(user) instanceof Access.Granted access
                    && access.homeserver().generation() == levels.homeserverGeneration
                    && RoomRequest.of(user, access, levels.request.operator())
                        .policy()
                        .equals(levels.request.policy()))
        .isPresent();
  }

  private Optional<MatrixUser> current(MatrixUser user) {
    return resources
        .users
        .get(Name.of(user))
        .filter(now -> now.getMetadata().getUid().equals(user.getMetadata().getUid()));
  }
}
