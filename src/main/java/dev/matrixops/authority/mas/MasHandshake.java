package dev.matrixops.authority.mas;

import dev.matrixops.account.Sensitive;
import dev.matrixops.authority.Login;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.util.Optional;

/** Gets from a client of MAS to admin rights at both servers. */
public record MasHandshake(Synapse anonymous, Mas mas, Clock clock) {
  /** How Synapse turns away a token that its own MAS has vouched for, but that has no scope. */
  private static final String KNOWN_BUT_POWERLESS = "grant access";

  /** Where the operator's token for Synapse's admin API comes from. */
  public interface AdminToken {
    /** The one from an earlier run, if MAS still has its session and that is not about to end. */
    Optional<Sensitive> stored();

    /** Starts a session and stores its token. */
    Sensitive obtain(String serverName);
  }

  public Login perform(AdminToken token) {
    String serverName = mas.serverName();
    Login login =
        token
            .stored()
            .flatMap(this::tryToken)
            .orElseGet(
                () -> {
                  requireDelegation(serverName);
                  return Login.toSynapse(anonymous, Optional.of(token.obtain(serverName)));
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
