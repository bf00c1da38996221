package dev.matrixops.controller;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.Optional;

/**
 * Makes up for a deletion that did not wait. The API server looks for finalizers when a deletion
 * arrives, and not again before it removes the resource. In between, which a webhook draws out, a
 * pass can add ours, store its claim and write to Synapse.
 *
 * <p>Nothing is left in which to record a retry, so the policy gets one try.
 */
record OvertakenDeletion<R extends AccountResource>(AccountReconciler<R> reconciler, Gate gate) {

  /** {@code last} is the resource as the API server removed it. */
  boolean befell(R last) {
    return !last.isMarkedForDeletion()
        && last.hasFinalizer(Contract.CLEANUP_FINALIZER)
        && last.status().holds()
        && reconciler.hasDeletionPolicy(last);
  }

  /** Carries out the policy, or returns the warning that says why not. */
  Optional<String> makeUp(Pass<R> pass) {
    return obstacle(pass)
        .map(
            why ->
                "Kubernetes removed the resource just as it got its finalizer, so its deletion"
                    + " policy for "
                    + pass.resource().spec().userId()
                    + " is left to you. "
                    + why);
  }

  private Optional<String> obstacle(Pass<R> pass) {
    R last = pass.resource();
    Verdict verdict = gate.examine(last);
    if (!(verdict instanceof Verdict.Granted access)) {
      return Optional.of(
          verdict instanceof Verdict.Denied denied
              ? denied.refusal().message()
              : Gate.notReady(last.homeserver()).message());
    }
    // An heir or a namesake no longer sees this resource, and may have written already.
    if (gate.permitted(
            access.id(), access.synapse().url(), other -> other.getClass() == last.getClass())
        .anyMatch(other -> !gate.observes(other))) {
      return Optional.of("Another " + last.getKind() + " declares the account.");
    }
    pass.journal.about(access.id());
    try {
      reconciler.applyDeletionPolicy(pass, access);
      return Optional.empty();
    } catch (RefusedException e) {
      return Optional.of(e.refusal().message());
    } catch (SynapseException e) {
      return Optional.of(e.failure().message());
    } catch (KubernetesClientException e) {
      // The brake reads the resource afresh, so nothing irreversible gets past it.
      return Optional.of("It needs a resource that still exists to confirm it.");
    }
  }
}
