package dev.matrixops.controller.homeserver;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Name;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.controller.schedule.Wakes;
import dev.matrixops.queue.Priority;

/** Whom a change to a MatrixHomeserver wakes. */
record HomeserverWakes(Resources resources, Scheduler scheduler)
    implements Wakes<MatrixHomeserver> {
  @Override
  public void resumed(MatrixHomeserver homeserver) {
    scheduler.wake(homeserver, Priority.CHANGE);
  }

  @Override
  public void deleted(MatrixHomeserver homeserver) {
    scheduler.release(Name.of(homeserver));
    scheduler.reviewAll(Name.of(homeserver));
  }

  @Override
  public void secretChanged(Name secret) {
    resources.homeserversOf(secret).forEach(this::resumed);
  }
}
