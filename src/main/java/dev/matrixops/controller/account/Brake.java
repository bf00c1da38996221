package dev.matrixops.controller.account;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Hold;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.plan.Approvals;
import dev.matrixops.plan.DeactivationLimit;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.queue.KeyLocks;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/** Stands before every step that cannot be undone, and trusts no cache. */
final class Brake {

  private final KubernetesClient client;
  private final Resources resources;
  private final KeyLocks locks;
  private final Clock clock;

  Brake(KubernetesClient client, Resources resources, KeyLocks locks, Clock clock) {
    this.client = client;
    this.resources = resources;
    this.locks = locks;
    this.clock = clock;
  }

  /**
   * While the spec asks for it, a held deactivation stays held, and no approval is meant for it.
   */
  static void suspendHold(Pass<MatrixUser> pass) {
    Hold hold = pass.resource().status().deactivationHold();
    boolean asked = Boolean.TRUE.equals(pass.resource().spec().deactivated());
    pass.record.set(
        StatusField.DEACTIVATION_HOLD, hold != null && asked ? new Hold(0, hold.approval()) : null);
  }

  static void clearHold(Pass<MatrixUser> pass) {
    pass.record.set(StatusField.DEACTIVATION_HOLD, null);
  }

  /**
   * Returns only if the API server still asks for this step, and the deactivation limit lets it
   * through.
   */
  void confirm(
      Pass<MatrixUser> pass,
      Access.Granted access,
      UserStep step) { // The lock only spares our own passes a conflict; the count is safe by the
    // resource version.
    Optional<DeactivationLimit.Wait> wait =
        locks.holding(
            List.of("limit " + Name.of(access.homeserver())),
            () -> judge(pass.resource(), access, step));
    if (wait.isPresent()) {
      hold(pass, access.homeserver(), wait.get().hold());
      throw wait.get().refusal().raise();
    }
  }

  private Optional<DeactivationLimit.Wait> judge(
      MatrixUser planned, Access.Granted access, UserStep step) {
    MatrixUser user = unchanged(MatrixUser.class, planned);
    MatrixHomeserver homeserver = unchanged(MatrixHomeserver.class, access.homeserver());
    if (!(step instanceof UserStep.Write write
        && write.step() instanceof Step.Deactivate deactivate)) {
      return Optional.empty();
    }
    DeactivationLimit.Verdict verdict =
        DeactivationLimit.judge(
            user, access.id(), deactivate.erase(), access.others(), homeserver, clock.instant());
    if (verdict instanceof DeactivationLimit.Count count) {
      StatusRecord<MatrixHomeserver> record =
          new StatusRecord<>(client, resources.homeservers, homeserver);
      record.set(StatusField.RECENT_DEACTIVATIONS, count.recent());
      record.checkpoint();
    }
    return verdict instanceof DeactivationLimit.Wait wait ? Optional.of(wait) : Optional.empty();
  }

  /** An approval that came before the hold could be seen was not meant for it. */
  private void hold(Pass<MatrixUser> pass, MatrixHomeserver homeserver, Hold hold) {
    if (hold.equals(pass.resource().status().deactivationHold())) {
      return;
    }
    pass.record.set(StatusField.DEACTIVATION_HOLD, hold);
    pass.record.save();
    read(MatrixHomeserver.class, homeserver)
        .ifPresent(
            fresh ->
                pass.record.set(
                    StatusField.DEACTIVATION_HOLD,
                    new Hold(hold.generation(), Approvals.of(fresh).latest())));
  }

  private <R extends MatrixResource> R unchanged(Class<R> type, R cached) {
    return read(type, cached)
        .filter(
            fresh ->
                fresh.getMetadata().getUid().equals(cached.getMetadata().getUid())
                    && fresh.generation() == cached.generation()
                    && !Contract.isPaused(fresh))
        .orElseThrow(
            () ->
                new KubernetesClientException(
                    cached.getKind() + "/" + Name.of(cached) + " has changed since the pass began",
                    409,
                    null));
  }

  private <R extends MatrixResource> Optional<R> read(Class<R> type, R cached) {
    Name name = Name.of(cached);
    return Optional.ofNullable(
        client.resources(type).inNamespace(name.namespace()).withName(name.name()).get());
  }
}
