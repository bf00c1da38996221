package dev.matrixops.controller.account;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Name;
import dev.matrixops.controller.homeserver.Connections;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.credentials.internal.OrphanedLedger;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the token ledgers that are being deleted and that no MatrixUser will attend to. */
record Orphans(Resources resources, Connections connections, OwnTokens ownTokens, Clock clock) {
  private static final Logger LOG = LoggerFactory.getLogger(Orphans.class);

  void release() {
    // Before its first handshake a homeserver is unknown, and its tokens would be given up.
    if (connections
        .homeservers()
        .map(connections::health)
        .anyMatch(ClusterView.Health.UNKNOWN::equals)) {
      return;
    }
    for (Secret secret : resources.secrets.awaitingRevocation()) {
      Name ledger = Name.of(secret);
      Name owner = new Name(ledger.namespace(), Contract.annotation(secret, Contract.OWNER));
      if (resources.users.get(owner).filter(Needs::hasTokens).isEmpty()) {
        try {
          new OrphanedLedger(ownTokens.secrets(), ledger, clock.instant())
              .release(url -> issuer(url, owner), () -> ownTokens.read(Optional.empty()));
        } catch (SynapseException | RefusedException | KubernetesClientException e) {
          LOG.debug("The tokens in {} are not revoked yet", ledger);
        }
      }
    }
  }

  private Optional<OrphanedLedger.Issuer> issuer(String url, Name owner) {
    Optional<MatrixHomeserver> declared =
        connections
            .homeservers()
            .filter(homeserver -> connections.identity(homeserver).url().equals(url))
            .findAny();
    declared.ifPresent(Gate::requireUnpaused);
    if (declared.isPresent() && declared.flatMap(connections::working).isEmpty()) {
      throw Gate.notReady(Name.of(declared.get())).raise();
    }
    return connections
        .revokerAt(url)
        .map(
            backend ->
                backend.usedBy(
                    owner,
                    exchange -> Audit.record(exchange, "MatrixUser", owner, Audit.Cause.DELETION)))
        .map(backend -> new OrphanedLedger.Issuer(backend.credentials(), declared.isPresent()));
  }
}
