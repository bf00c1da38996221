package dev.matrixops.controller.directory;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.controller.schedule.Wakes;
import dev.matrixops.queue.Priority;
import java.util.Optional;
import java.util.stream.Stream;

/** Which directories a change wakes before their interval is over. */
record DirectoryWakes(Resources resources, Scheduler scheduler) implements Wakes<MatrixDirectory> {
  @Override
  public void resumed(MatrixDirectory directory) {
    scheduler.wake(directory, Priority.CHECK);
  }

  @Override
  public void deleted(MatrixDirectory directory) {}

  @Override
  public void secretChanged(Name secret) {
    resources
        .directories
        .all()
        .filter(
            directory ->
                Stream.concat(
                        directory.spec().credential().stream(),
                        Stream.ofNullable(directory.spec().caSecretRef()))
                    .anyMatch(
                        ref -> secret.equals(new Name(Name.of(directory).namespace(), ref.name()))))
        .forEach(scheduler::suspect);
  }

  @Override
  public void homeserverChanged(Name homeserver) {
    wakeOn(homeserver);
  }

  /**
   * A MatrixUser that goes may leave a person to the directory, and one that comes may take one.
   */
  @Override
  public void noticed(Optional<MatrixResource> before, Optional<MatrixResource> after) {
    if (before.orElse(null) instanceof MatrixUser gone && after.isEmpty()) {
      wakeOn(gone.homeserver());
    } else if (after.orElse(null) instanceof MatrixUser added
        && before.isEmpty()
        && Contract.directoryOf(added).isEmpty()
        && resources
            .naming(Resources.localpart(added))
            .anyMatch(other -> !Contract.directoryOf(other).isEmpty())) {
      wakeOn(added.homeserver());
    }
  }

  /** Sending a wrong password again and again would get the bind account locked. */
  private void wakeOn(Name homeserver) {
    resources
        .directories
        .all()
        .filter(
            directory ->
                directory.homeserver().equals(homeserver)
                    && !directory.status().reports(Reason.UNAUTHORIZED))
        .forEach(scheduler::suspect);
  }
}
