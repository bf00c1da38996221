package dev.matrixops.controller;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.controller.Connections.Connection;
import dev.matrixops.credentials.Bootstrap;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import java.util.Optional;

/** Gets from a MatrixHomeserver and its Secrets to a working admin connection. */
final class Connector {
  private final Secrets secrets;
  private final Connections connections;
  private final Bootstrap bootstrap;

  Connector(Secrets secrets, Connections connections) {
    this.secrets = secrets;
    this.connections = connections;
    this.bootstrap = new Bootstrap(secrets);
  }

  /** Reads the Secrets anew each time, so a changed token needs no restart. */
  Connection connect(MatrixHomeserver homeserver) {
    HomeserverRules rules = HomeserverRules.of(homeserver);
    Synapse anonymous = route(rules);
    SecretKeyRef token = rules.spec().auth().tokenSecretRef();
    SecretKeyRef sharedSecret = rules.spec().auth().registrationSecretRef();
    if (token != null) {
      return shakeHands(anonymous.as(secrets.read(rules.name().namespace(), token)));
    }
    if (sharedSecret == null) {
      throw new Refusal(
              Reason.INVALID_SPEC,
              "spec.auth has no source that this version knows. Set tokenSecretRef or"
                  + " registrationSecretRef.")
          .raise();
    }
    try {
      // Without a token this still shows that it is a supported Synapse, before a password goes
      // there.
      return shakeHands(bootstrap.storedToken(rules.name()).map(anonymous::as).orElse(anonymous));
    } catch (SynapseException e) {
      if (!e.has("M_UNKNOWN_TOKEN") && !e.has("M_MISSING_TOKEN")) {
        throw e;
      }
      Synapse audited =
          Audit.trail(anonymous, homeserver.getKind(), rules.name(), Audit.Cause.BOOTSTRAP);
      return shakeHands(anonymous.as(bootstrap.obtainToken(rules.name(), sharedSecret, audited)));
    }
  }

  private Synapse route(HomeserverRules rules) {
    Optional<String> ca =
        Optional.ofNullable(rules.spec().caSecretRef())
            .map(ref -> secrets.read(rules.name().namespace(), ref).reveal());
    try {
      return connections.route(rules, ca);
    } catch (IllegalArgumentException e) {
      throw new Refusal(Reason.INVALID_SPEC, String.valueOf(e.getMessage())).raise();
    }
  }

  private static Connection shakeHands(Synapse admin) {
    return new Connection(admin, admin.handshake());
  }
}
