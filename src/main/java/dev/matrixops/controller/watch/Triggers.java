package dev.matrixops.controller.watch;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.Unreadable;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.queue.Priority;
import java.util.List;
import java.util.Optional;

/** Wakes a resource when it has changed, and tells its kind of the rest. */
record Triggers<R extends MatrixResource>(Kind<R> kind, Scheduler scheduler) {
  private static final List<String> COMMANDS =
      List.of(
          Contract.PAUSED,
          Contract.RECONCILE_REQUESTED_AT,
          Contract.APPROVE_DEACTIVATIONS,
          Contract.APPROVE_REMOVALS,
          Contract.ROTATE_CREDENTIALS);

  void lead() {
    kind.cache().all().forEach(kind.wakes()::resumed);
  }

  void added(R resource) {
    scheduler.announce(Optional.empty(), Optional.of(resource));
    if (!resource.answered()) {
      scheduler.wake(resource, Priority.CHANGE);
    } else if (scheduler.isActive()) {
      kind.wakes().resumed(resource);
    }
  }

  void updated(R before, R after) {
    if (!scheduler.isActive()) {
      return;
    }
    scheduler.announce(Optional.of(before), Optional.of(after));
    boolean commanded =
        COMMANDS.stream()
            .anyMatch(
                name ->
                    !Contract.annotation(before, name).equals(Contract.annotation(after, name)));
    boolean statusLost = before.status().ready().isPresent() && after.status().ready().isEmpty();
    if (commanded
        || statusLost
        || !Unreadable.fields(before).equals(Unreadable.fields(after))
        || before.generation() != after.generation()
        || before.isMarkedForDeletion() != after.isMarkedForDeletion()) {
      scheduler.wake(after, Priority.CHANGE);
    } else if (before.hasFinalizer(Contract.CLEANUP_FINALIZER)
        && !after.hasFinalizer(Contract.CLEANUP_FINALIZER)) {
      scheduler.wake(after, Priority.REVIEW);
    }
    if (!before.status().equals(after.status())) {
      kind.wakes().statusChanged(after);
    }
  }

  void deleted(R resource) {
    scheduler.announce(Optional.of(resource), Optional.empty());
    scheduler.forget(kind.name(), Name.of(resource));
    if (scheduler.isActive()) {
      kind.wakes().deleted(resource);
    }
  }
}
