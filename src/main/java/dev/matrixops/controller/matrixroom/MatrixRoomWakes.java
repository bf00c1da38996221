package dev.matrixops.controller.matrixroom;

import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.controller.schedule.Wakes;
import dev.matrixops.queue.Priority;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Whom a change wakes among the MatrixRooms. */
record MatrixRoomWakes(Resources resources, Scheduler scheduler) implements Wakes<MatrixRoom> {
  @Override
  public void resumed(MatrixRoom room) {
    scheduler.wake(room, Priority.CHECK);
  }

  @Override
  public void deleted(MatrixRoom room) {
    wakeWaiting();
  }

  @Override
  public void secretChanged(Name secret) {}

  @Override
  public void noticed(Optional<MatrixResource> before, Optional<MatrixResource> after) {
    if (before.orElse(null) instanceof MatrixRoom old
        && after.orElse(null) instanceof MatrixRoom room
        && (!Objects.equals(old.status().roomId(), room.status().roomId())
            || old.generation() != room.generation())) {
      wakeWaiting();
    }
    boolean edited =
        !before.map(MatrixResource::generation).equals(after.map(MatrixResource::generation));
    if (edited || !before.map(MatrixResource::status).equals(after.map(MatrixResource::status))) {
      Stream.concat(before.stream(), after.stream())
          .flatMap(
              changed ->
                  changed instanceof MatrixUser user ? resources.roomsOf(user) : Stream.empty())
          .forEach(edited ? scheduler::suspect : room -> scheduler.wake(room, Priority.DRIFT));
    }
  }

  @Override
  public void homeserverChanged(Name homeserver) {
    resources
        .rooms
        .all()
        .filter(
            room -> room.homeserver().equals(homeserver) || room.status().reports(Reason.CONFLICT))
        .forEach(scheduler::suspect);
  }

  @Override
  public void namespaceChanged(String namespace) {
    resources
        .rooms
        .all()
        .filter(room -> Name.of(room).namespace().equals(namespace))
        .forEach(scheduler::suspect);
  }

  /** Wakes those that wait for a parent, or for another resource to let go. */
  private void wakeWaiting() {
    resources
        .rooms
        .all()
        .filter(
            room ->
                room.status().reports(Reason.CONFLICT)
                    || (room.spec().parents() != null && !room.settled()))
        .forEach(scheduler::suspect);
  }
}
