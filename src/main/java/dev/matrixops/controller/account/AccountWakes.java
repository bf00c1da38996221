package dev.matrixops.controller.account;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.controller.schedule.Wakes;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.queue.Priority;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Whom a change wakes among the resources that name an account. */
record AccountWakes<R extends AccountResource>(
    ResourceCache<R> cache,
    Function<Name, Stream<R>> bySecret,
    Resources resources,
    Scheduler scheduler)
    implements Wakes<R> {
  /**
   * A Secret may have changed, or a token fallen due, while no operator ran. Any other resource
   * that was Ready is left to the sweep.
   */
  @Override
  public void resumed(R resource) {
    if (resource.settled()
        && resource.spec() instanceof MatrixUserSpec spec
        && (spec.password() != null || spec.accessToken() != null)) {
      scheduler.wake(resource, Priority.CHECK);
    } else {
      scheduler.review(resource);
    }
  }

  @Override
  public void deleted(R resource) {
    statusChanged(resource);
  }

  @Override
  public void secretChanged(Name secret) {
    bySecret.apply(secret).forEach(resource -> scheduler.wake(resource, Priority.CHANGE));
  }

  /**
   * Wakes those who wait for this resource to let go of an account or an address, or to create one.
   */
  @Override
  public void statusChanged(R changed) {
    Stream<AccountResource> waiting =
        resources
            .naming(Resources.localpart(changed))
            // One whose pass is under way may be about to wait, and does not say so yet.
            .filter(
                other -> !other.settled() || (Needs.hasTokens(other) && !other.status().holds()))
            .filter(other -> changed instanceof MatrixUser || !(other instanceof MatrixUser));
    if (changed instanceof MatrixUser user && mayHaveFreedAnIdentity(user)) {
      waiting = Stream.concat(waiting, resources.awaitingIdentity());
    }
    waiting
        .filter(other -> !other.getMetadata().getUid().equals(changed.getMetadata().getUid()))
        .forEach(other -> scheduler.wake(other, Priority.DRIFT));
  }

  /** A room that a MatrixRoom has just made is one that a MatrixUser may be waiting for. */
  @Override
  public void noticed(Optional<MatrixResource> before, Optional<MatrixResource> after) {
    if (before.orElse(null) instanceof MatrixRoom old
        && after.orElse(null) instanceof MatrixRoom room
        && !Objects.equals(old.status().roomId(), room.status().roomId())) {
      cache
          .all()
          .filter(resource -> resource.status().reports(Reason.ROOM_NOT_FOUND))
          .forEach(scheduler::suspect);
    }
  }

  /** A conflict may span two homeservers. */
  @Override
  public void homeserverChanged(Name homeserver) {
    cache
        .all()
        .filter(
            resource ->
                resource.homeserver().equals(homeserver)
                    || resource.status().reports(Reason.CONFLICT))
        .forEach(scheduler::review);
  }

  @Override
  public void namespaceChanged(String namespace) {
    cache
        .all()
        .filter(resource -> Name.of(resource).namespace().equals(namespace))
        .forEach(scheduler::review);
  }

  private static boolean mayHaveFreedAnIdentity(MatrixUser user) {
    MatrixUserSpec spec = user.spec();
    boolean justCreated =
        user.generation() == 1
            && user.status().origin() == MatrixUserStatus.Origin.CREATED
            && user.status().lastDrift() == null;
    return user.isMarkedForDeletion()
        || (!justCreated
            && (spec.threepids() != null
                || spec.externalIds() != null
                || Boolean.TRUE.equals(spec.deactivated())));
  }
}
