package dev.matrixops.controller;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.SecretWatch;
import dev.matrixops.credentials.OrphanedLedgers;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Endpoint;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the token ledgers that are being deleted and that no MatrixUser will attend to. */
final class Orphans {
  private static final Logger LOG = LoggerFactory.getLogger(Orphans.class);

  private final SecretWatch watch;
  private final Resources resources;
  private final Connections connections;
  private final OrphanedLedgers ledgers;

  Orphans(
      SecretWatch watch, Resources resources, Connections connections, OrphanedLedgers ledgers) {
    this.watch = watch;
    this.resources = resources;
    this.connections = connections;
    this.ledgers = ledgers;
  }

  void release() {
    // Before its first handshake a homeserver is unknown, and its tokens would be given up.
    if (resources
        .homeservers
        .all()
        .anyMatch(homeserver -> connections.link(homeserver).isEmpty())) {
      return;
    }
    for (Secret secret : watch.awaitingRevocation()) {
      Name ledger = Name.of(secret);
      Name owner = new Name(ledger.namespace(), Contract.annotation(secret, Contract.OWNER));
      if (resources
          .users
          .get(owner)
          .filter(user -> user.status().accessToken() != null)
          .isEmpty()) {
        try {
          ledgers.release(ledger, url -> issuer(url, owner));
        } catch (SynapseException | RefusedException | KubernetesClientException e) {
          LOG.debug("The tokens in {} are not revoked yet", ledger);
        }
      }
    }
  }

  private Optional<OrphanedLedgers.Issuer> issuer(String url, Name owner) {
    Optional<MatrixHomeserver> declared =
        resources
            .homeservers
            .all()
            .filter(homeserver -> Endpoint.canonical(homeserver.spec().url()).equals(url))
            .findAny();
    declared.ifPresent(Gate::requireUnpaused);
    if (declared.isPresent()
        && declared.flatMap(connections::link).flatMap(Connections.Link::connection).isEmpty()) {
      throw Gate.notReady(Name.of(declared.get())).raise();
    }
    return connections
        .known(url)
        .map(
            synapse ->
                new OrphanedLedgers.Issuer(
                    Audit.trail(synapse, "MatrixUser", owner, Audit.Cause.DELETION),
                    declared.isPresent()));
  }
}
