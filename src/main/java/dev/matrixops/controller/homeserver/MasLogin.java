package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Sensitive;
import dev.matrixops.api.Name;
import dev.matrixops.authority.mas.MasBackend;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.credentials.internal.ServiceAccount;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import java.time.Clock;
import java.util.Optional;

/** Gets from a client of MAS to admin rights at both servers. */
record MasLogin(Secrets secrets, Name homeserver, Synapse anonymous, Mas mas, Clock clock) {
  /** How Synapse turns away a token that its own MAS has vouched for, but that has no scope. */
  private static final String KNOWN_BUT_POWERLESS = "grant access";

  Login perform() {
    String serverName = mas.serverName();
    ServiceAccount account =
        new ServiceAccount(
            secrets,
            homeserver,
            mas.observedBy(
                exchange ->
                    Audit.record(exchange, "MatrixHomeserver", homeserver, Audit.Cause.BOOTSTRAP)),
            serverName,
            clock);
    Login login =
        account
            .storedToken()
            .flatMap(this::tryToken)
            .orElseGet(
                () -> {
                  requireDelegation(serverName);
                  return Login.toSynapse(anonymous, Optional.of(account.obtainToken()));
                });
    MasBackend backend = MasBackend.open(login.admin(), login.server(), mas, serverName, clock);
    return new Login(backend, backend.server(), login.token());
  }

  private Optional<Login> tryToken(Sensitive token) {
    try {
      return Optional.of(Login.toSynapse(anonymous, Optional.of(token)));
    } catch (SynapseException e) {
      if (e.has("M_UNKNOWN_TOKEN")) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /**
   * Nothing is created in a MAS, and no admin token leaves it, before Synapse has shown that it
   * asks there.
   */
  private void requireDelegation(String serverName) {
    try {
      anonymous.as(mas.client().powerlessToken()).handshake();
    } catch (SynapseException e) {
      if (!e.has("M_UNKNOWN_TOKEN")) {
        throw e;
      }
      if (!e.failure().message().contains(KNOWN_BUT_POWERLESS)) {
        throw MasBackend.notItsMas(serverName);
      }
    }
  }
}
