package dev.matrixops.controller.account;

import dev.matrixops.account.Account;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.user.Suspicion;
import dev.matrixops.queue.Priority;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Does the full checks that need nothing but the account, many in a row, which costs a fraction of
 * a pass for each. Like the sweep it only raises suspicion: whatever it does not find in order gets
 * a pass.
 */
final class BatchChecks {
  private static final Logger LOG = LoggerFactory.getLogger(BatchChecks.class);

  /** What one thread has not judged by then is left to the passes, which run side by side. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Resources resources;
  private final Scheduler scheduler;
  private final Connections connections;
  private final Executor workers;
  private final Clock clock;
  private final Map<Name, Batch> running = new ConcurrentHashMap<>();

  private record Due(MatrixUser user, Access.Granted access, Connection connection) {}

  /** Checks that fell due together. Whichever thread takes one out has to see to it. */
  private record Batch(Instant end, Map<Name, MatrixUser> open) {
    void add(MatrixUser user) {
      open.put(Name.of(user), user);
    }

    boolean take(MatrixUser user) {
      return open.remove(Name.of(user)) != null;
    }
  }

  BatchChecks(AccountLoop.Shared shared, Executor workers) {
    this.resources = shared.resources();
    this.scheduler = shared.scheduler();
    this.connections = shared.connections();
    this.clock = shared.clock();
    this.workers = workers;
  }

  /** Each homeserver has at most one thread, so that a slow one delays no other. */
  void run() {
    running.values().stream().filter(this::isOverdue).forEach(this::leaveToPasses);
    scheduler.takeDueChecks().stream()
        .flatMap(name -> resources.users.get(name).stream())
        .collect(Collectors.groupingBy(MatrixUser::homeserver))
        .forEach(this::start);
  }

  private void start(Name homeserver, List<MatrixUser> users) {
    Batch batch = new Batch(clock.instant().plus(PATIENCE), new ConcurrentHashMap<>());
    users.forEach(batch::add);
    if (running.putIfAbsent(homeserver, batch) == null) {
      workers.execute(() -> check(homeserver, batch));
    } else {
      leaveToPasses(batch);
    }
  }

  private void check(Name homeserver, Batch batch) {
    try {
      List<Due> due = batch.open().values().stream().flatMap(user -> admit(user).stream()).toList();
      // All reads come first: each wait for the server leaves the processor's caches cold.
      List<Optional<Account>> accounts = read(due, batch);
      for (int index = 0; index < accounts.size(); index++) {
        Due one = due.get(index);
        if (isInOrder(one, accounts.get(index)) && batch.take(one.user())) {
          scheduler.repeatCheck(one.user(), one.access().rules().fullCheckInterval());
        }
      }
    } catch (RuntimeException e) {
      LOG.debug("Some full checks are left to passes: {}", e.getClass().getSimpleName());
    } finally {
      running.remove(homeserver);
      leaveToPasses(batch);
    }
  }

  private boolean isOverdue(Batch batch) {
    return clock.instant().isAfter(batch.end());
  }

  private void leaveToPasses(Batch batch) {
    for (MatrixUser user : batch.open().values()) {
      if (batch.take(user)) {
        scheduler.wake(user, Priority.CHECK);
      }
    }
  }

  private Optional<Due> admit(MatrixUser user) {
    return user.settled()
            && Needs.isCheckedInBatches(user)
            && new Gate(connections).examine(user) instanceof Access.Granted access
        ? connections.working(access.homeserver()).map(open -> new Due(user, access, open))
        : Optional.empty();
  }

  /** Stops when other work waits, and at the first failure, which a pass knows how to report. */
  private List<Optional<Account>> read(List<Due> due, Batch batch) {
    List<Optional<Account>> accounts = new ArrayList<>();
    for (Due one : due) {
      // It is out of the batch meanwhile, or a read that hangs would get a second one beside it.
      if (!scheduler.hasRoom(one.user().homeserver()) || !batch.take(one.user())) {
        break;
      }
      try {
        accounts.add(one.connection().backend().reader().find(one.access().id()));
        batch.add(one.user());
      } catch (RuntimeException e) {
        scheduler.retryCheck(one.user(), waitAfter(e));
        break;
      }
    }
    return accounts;
  }

  private static Duration waitAfter(RuntimeException failure) {
    return failure instanceof SynapseException e
        ? Refusals.of(e.failure()).retry().orElse(Duration.ZERO)
        : Duration.ZERO;
  }

  private boolean isInOrder(Due due, Optional<Account> account) {
    Connection connection = due.connection();
    return !Suspicion.of(
            due.user(),
            due.access(),
            connection.intent(clock.instant()),
            connection.server().admin(),
            account,
            name -> new RoomLookup.NoRoom())
        .aboutAccount();
  }
}
