package dev.matrixops.authority;

import dev.matrixops.account.Sensitive;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import java.util.Optional;

/** Admin rights that a handshake has proven. {@code token} is the one for Synapse. */
public record Login(Backend backend, Server server, Optional<Sensitive> token) {
  public static Login toSynapse(Synapse anonymous, Optional<Sensitive> token) {
    Synapse admin = token.map(anonymous::as).orElse(anonymous);
    return new Login(new SynapseBackend(admin), admin.handshake(), token);
  }

  public Synapse admin() {
    return backend.synapse();
  }
}
