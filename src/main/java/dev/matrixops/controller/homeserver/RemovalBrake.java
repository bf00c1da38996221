package dev.matrixops.controller.homeserver;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.RemovalHold;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.plan.Approvals;
import dev.matrixops.plan.pass.RemovalLimit;
import dev.matrixops.queue.KeyLocks;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Stands before every removal that rests on an absence, and trusts no cache. */
public record RemovalBrake(
    KubernetesClient client, Resources resources, KeyLocks locks, Clock clock) {
  /** For a paused resource. What is held stays held, and takes an approval after the pause. */
  public static <R extends MatrixResource> void suspend(
      Pass<R> pass, StatusField<R, RemovalHold> field) {
    pass.record.get(field).ifPresent(hold -> pass.record.set(field, RemovalLimit.suspended(hold)));
  }

  /**
   * For a resource whose status is about to say something else than that it is held. An approval
   * that has come by now still counts, but a later one is not meant for it.
   */
  public static <R extends MatrixResource> void hide(
      Pass<R> pass, StatusField<R, RemovalHold> field, Optional<MatrixHomeserver> homeserver) {
    Optional<RemovalHold> hold = pass.record.get(field);
    if (hold.isPresent()
        && homeserver
            .filter(known -> Approvals.ofRemovals(known).anySince(hold.get().approval()))
            .isEmpty()) {
      suspend(pass, field);
    }
  }

  /**
   * Applies the removal limit, and stores the count or the hold.
   *
   * @param field where the resource keeps its hold
   */
  public <R extends MatrixResource> RemovalLimit.Verdict judge(
      Pass<R> pass,
      MatrixHomeserver homeserver,
      RemovalLimit.Batch batch,
      StatusField<R, RemovalHold> field) {
    FreshReads api = new FreshReads(client);
    Optional<RemovalHold> earlier =
        Optional.ofNullable(field.reader().apply(api.unchanged(pass.resource())));
    RemovalLimit.Verdict verdict =
        amend(
            homeserver,
            record -> {
              RemovalLimit.Verdict answer =
                  RemovalLimit.judge(batch, earlier, record.resource(), clock.instant());
              if (answer instanceof RemovalLimit.Count count) {
                record.set(StatusField.RECENT_REMOVALS, count.recent());
              }
              return answer;
            });
    if (verdict instanceof RemovalLimit.Wait wait && !earlier.equals(Optional.of(wait.hold()))) {
      pass.record.set(field, wait.hold());
      pass.record.save();
      // An approval that came before the hold could be seen was not meant for it.
      api.read(homeserver)
          .ifPresent(
              fresh ->
                  pass.record.set(
                      field,
                      new RemovalHold(batch.digest(), Approvals.ofRemovals(fresh).latest())));
    }
    return verdict;
  }

  /** Edits the status of a homeserver that is still as the pass knows it. */
  public <T> T amend(
      MatrixHomeserver homeserver, Function<StatusRecord<MatrixHomeserver>, T> edit) {
    // The lock only spares our own passes a conflict; the edit is safe by the resource version.
    return locks.holding(
        List.of("limit " + Name.of(homeserver)),
        () -> {
          var record =
              new StatusRecord<>(
                  client, resources.homeservers, new FreshReads(client).unchanged(homeserver));
          T result = edit.apply(record);
          record.checkpoint();
          return result;
        });
  }
}
