package dev.matrixops.controller.account;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Hold;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.resources.FreshReads;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.plan.Approvals;
import dev.matrixops.plan.DeactivationLimit;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.RemovalLimit;
import dev.matrixops.plan.user.Departures;
import dev.matrixops.plan.user.UserStep;
import dev.matrixops.queue.KeyLocks;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.util.List;
import java.util.Optional;

/** Stands before every step that cannot be undone, and trusts no cache. */
final class Brake {

  private static final int MORE_THAN_ANY_LIMIT = 1001;

  private final KubernetesClient client;
  private final Resources resources;
  private final KeyLocks locks;
  private final Clock clock;
  private final RemovalBrake removals;

  Brake(RemovalBrake removals) {
    this.client = removals.client();
    this.resources = removals.resources();
    this.locks = removals.locks();
    this.clock = removals.clock();
    this.removals = removals;
  }

  /**
   * While the spec asks for it, a held deactivation stays held, and no approval is meant for it.
   */
  static void suspendHold(Pass<MatrixUser> pass) {
    Hold hold = pass.resource().status().deactivationHold();
    boolean asked = Schedule.deactivates(pass.resource().spec(), pass.start);
    pass.record.set(
        StatusField.DEACTIVATION_HOLD, hold != null && asked ? new Hold(0, hold.approval()) : null);
  }

  /** What is held stays held, and takes an approval that comes after the pause. */
  static void pauseHolds(Pass<MatrixUser> pass) {
    pass.record
        .get(StatusField.DEACTIVATION_HOLD)
        .ifPresent(
            hold -> pass.record.set(StatusField.DEACTIVATION_HOLD, new Hold(0, hold.approval())));
    RemovalBrake.suspend(pass, StatusField.REMOVAL_HOLD);
  }

  static void clearHold(Pass<MatrixUser> pass) {
    pass.record.set(StatusField.DEACTIVATION_HOLD, null);
  }

  /**
   * Returns only if the API server still asks for this step, and the deactivation limit lets it
   * through.
   */
  void confirm(Pass<MatrixUser> pass, Access.Granted access, UserStep step) {
    // The lock only spares our own passes a conflict; the count is safe by the resource version.
    Optional<DeactivationLimit.Wait> wait =
        locks.holding(
            List.of("limit " + Name.of(access.homeserver())),
            () -> judge(pass.resource(), access, step));
    if (wait.isPresent()) {
      hold(pass, access.homeserver(), wait.get().hold());
      throw wait.get().refusal().raise();
    }
  }

  RemovalBrake removals() {
    return removals;
  }

  /** Returns only if the removal limit lets this deletion offboard its account. */
  void confirmOffboarding(Pass<MatrixUser> pass, Access.Granted access) {
    MatrixUser user = pass.resource();
    List<MatrixUser> pending =
        resources.departing(user.homeserver()).limit(MORE_THAN_ANY_LIMIT).toList();
    if (Departures.areArriving(user, pending, clock.instant())) {
      pass.returnBy(clock.instant().plusSeconds(1));
      throw new Refusal(
              Reason.PROGRESSING,
              "The operator waits a moment for further deletions, to count them together.")
          .raise();
    }
    if (removals.judge(
            pass,
            access.homeserver(),
            Departures.batch(user, access, pending),
            StatusField.REMOVAL_HOLD)
        instanceof RemovalLimit.Wait wait) {
      throw wait.refusal().raise();
    }
  }

  private Optional<DeactivationLimit.Wait> judge(
      MatrixUser planned, Access.Granted access, UserStep step) {
    MatrixUser user = new FreshReads(client).unchanged(planned);
    MatrixHomeserver homeserver = new FreshReads(client).unchanged(access.homeserver());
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
    new FreshReads(client)
        .read(homeserver)
        .ifPresent(
            fresh ->
                pass.record.set(
                    StatusField.DEACTIVATION_HOLD,
                    new Hold(hold.generation(), Approvals.of(fresh).latest())));
  }
}
