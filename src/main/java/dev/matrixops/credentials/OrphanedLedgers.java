package dev.matrixops.credentials;

import dev.matrixops.api.Name;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.api.model.Secret;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Revokes and releases ledgers whose MatrixUser went without doing so, as when its finalizer was
 * removed by hand.
 */
public final class OrphanedLedgers {
  private static final Logger LOG = LoggerFactory.getLogger(OrphanedLedgers.class);

  private final Secrets secrets;
  private final Clock clock;

  public OrphanedLedgers(Secrets secrets, Clock clock) {
    this.secrets = secrets;
    this.clock = clock;
  }

  /**
   * A homeserver that the operator has been told about.
   *
   * @param declared whether a MatrixHomeserver still names it, so that it is worth waiting for
   */
  public record Issuer(Synapse synapse, boolean declared) {}

  /**
   * {@code issuers} finds a homeserver by URL. A URL that only the ledger names is never called.
   */
  public void release(Name name, Function<String, Optional<Issuer>> issuers) {
    Secret secret = secrets.find(name).filter(Secret::isMarkedForDeletion).orElse(null);
    if (secret == null) {
      return;
    }
    Ledger ledger = Ledgers.read(secret).orElse(null);
    Optional<Issuer> issuer =
        Optional.ofNullable(ledger).map(Ledger::homeserverUrl).flatMap(issuers);
    if (ledger == null || issuer.isEmpty()) {
      LOG.warn("The tokens in {} are not revoked: their homeserver is no longer known", name);
    } else {
      try {
        Ledgers.revoke(ledger, ledger.live(clock.instant()), issuer.get()::synapse);
      } catch (SynapseException e) {
        if (issuer.get().declared()) {
          throw e;
        }
        LOG.warn("The tokens in {} are not revoked: {}", name, e.getMessage());
      }
    }
    new Ledgers(secrets).discard(secret);
    if (ledger != null && ledger.pending() != null) {
      LOG.warn(
          "A request for a token in {} got no answer, and its MatrixUser is gone. Check the"
              + " account's devices; a token with a ttl expires by itself",
          name);
    }
  }
}
