package dev.matrixops.controller.account;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassEvents;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.PassAction;
import dev.matrixops.plan.pass.PassPlanner;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Revokes the tokens of a resource that is being deleted, and carries out its policy. */
record Deletion<R extends AccountResource>(
    AccountReconciler<R> reconciler, Resources resources, Connections connections) {

  /** Returns what the deletion waits for, or nothing when the resource may go. */
  Optional<Outcome> proceed(
      Pass<R> pass, PassAction.CleanUp action, Function<RuntimeException, Outcome> explain) {
    Outcome obstacle;
    try {
      cleanUp(pass, action);
      return Optional.empty();
    } catch (RuntimeException e) {
      obstacle = explain.apply(e);
    }
    R resource = pass.resource();
    if (PassPlanner.goesAnyway(
        action, obstacle.reason(), reconciler.hasTokens(pass), isStranded(resource, obstacle))) {
      pass.events.warn(
          PassEvents.CLEANUP_SKIPPED,
          "The account "
              + resource.spec().userId()
              + " is left as it is, because the deletion cannot wait: "
              + obstacle.message());
      return Optional.empty();
    }
    if (Set.of(Reason.DEACTIVATION_HELD, Reason.PAUSED, Reason.PROTECTED)
        .contains(obstacle.reason())) {
      return Optional.of(obstacle);
    }
    return Optional.of(
        obstacle.adding(
            Claims.holds(pass) && Needs.hasDeletionPolicy(resource)
                ? "The deletion policy runs as soon as it can, unless you set spec.deletionPolicy:"
                    + " Retain first."
                : "The deletion waits until the access token is revoked."));
  }

  /**
   * Makes up for a deletion that did not wait. The API server looks for finalizers when a deletion
   * arrives, and not again before it removes the resource. In between, which a webhook draws out, a
   * pass can add ours, store its claim and write to Synapse.
   *
   * <p>Nothing is left in which to record a retry, so the policy gets one try. No irreversible step
   * gets past the {@link Brake}, which reads the resource afresh.
   *
   * @return why the policy was not carried out, unless it was
   */
  Optional<String> makeUp(Pass<R> pass, boolean witnessed) {
    R last = pass.resource();
    Gate gate = new Gate(connections);
    try {
      Access access = gate.examine(last);
      if (access instanceof Access.Unreadable unreadable) {
        return Optional.of(unreadable.refusal().message());
      }
      if (!witnessed) {
        return Optional.of(
            "The operator did not see it go, and cannot tell what it asked for last.");
      }
      if (!(access instanceof Access.Granted granted)) {
        return Optional.of(
            (access instanceof Access.Denied denied
                    ? denied.refusal()
                    : Gate.notReady(last.homeserver()))
                .message());
      }
      // Another resource for the account no longer waits for this one, and may have written
      // already.
      if (gate.permitted(
              granted.id(),
              connections.identity(granted.homeserver()),
              other -> other.getClass() == last.getClass() && !gate.observes(other))
          .findAny()
          .isPresent()) {
        return Optional.of("Another " + last.getKind() + " declares the account.");
      }
      pass.events.about(granted.id());
      return reconciler.applyDeletionPolicy(pass, Target.of(pass, granted, connections))
          ? Optional.empty()
          : Optional.of("A new resource has taken its name.");
    } catch (RefusedException | SynapseException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    } catch (KubernetesClientException e) {
      return Optional.of("Kubernetes can no longer confirm it.");
    }
  }

  static void warnOvertaken(Pass<? extends AccountResource> pass, String why) {
    pass.events.warn(
        PassEvents.CLEANUP_SKIPPED,
        "The resource went without waiting for its finalizer, so its deletion policy for "
            + pass.resource().spec().userId()
            + " is left to you. "
            + why);
  }

  private void cleanUp(Pass<R> pass, PassAction.CleanUp action) {
    Optional<Target> holder = action.holder().map(access -> Target.of(pass, access, connections));
    Runnable revocation =
        () -> {
          if (action.revokes()) {
            reconciler.withdraw(pass, false, holder);
          }
        };
    Runnable policy = () -> holder.ifPresent(target -> applyPolicy(pass, target));
    // A lock is quick and stops every token. A deactivation can take minutes, and stops only some.
    List<RuntimeException> failures = new ArrayList<>();
    for (Runnable part :
        Needs.locksOnDeletion(pass.resource())
            ? List.of(policy, revocation)
            : List.of(revocation, policy)) {
      try {
        part.run();
      } catch (SynapseException | RefusedException | KubernetesClientException e) {
        failures.add(part.equals(policy) ? 0 : failures.size(), e);
      }
    }
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
    if (action.obstacle().isPresent()) {
      throw action.obstacle().get().raise();
    }
  }

  private void applyPolicy(Pass<R> pass, Target target) {
    if (Needs.hasDeletionPolicy(pass.resource()) && !reconciler.applyDeletionPolicy(pass, target)) {
      throw new Refusal(
              Reason.PROGRESSING, "The operator is working on it.", Optional.of(Duration.ZERO))
          .raise();
    }
  }

  /** Whether its namespace is being deleted, and the homeserver will not be back to help. */
  private boolean isStranded(R resource, Outcome obstacle) {
    Name homeserver = resource.homeserver();
    return resources.namespaces.isGoing(Name.of(resource).namespace())
        && (resources.homeservers.get(homeserver).isEmpty()
            || (obstacle.retry().isEmpty()
                && resources.namespaces.isGoing(homeserver.namespace())));
  }
}
