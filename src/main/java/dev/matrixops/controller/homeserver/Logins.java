package dev.matrixops.controller.homeserver;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.authority.Login;
import dev.matrixops.authority.mas.MasHandshake;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasClient;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.credentials.Bootstrap;
import dev.matrixops.credentials.internal.Rotation;
import dev.matrixops.credentials.internal.ServiceAccount;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import java.time.Clock;
import java.util.Optional;
import java.util.function.Supplier;

/** Logs in by the source that a MatrixHomeserver names under {@code auth}. */
record Logins(Secrets secrets, Connections connections, Bootstrap bootstrap, Clock clock) {
  Login logIn(MatrixHomeserver homeserver) {
    HomeserverRules rules = HomeserverRules.of(homeserver);
    Optional<String> ca = ca(rules);
    Synapse anonymous = valid(() -> connections.route(rules, ca));
    MatrixHomeserverSpec.Mas mas = rules.spec().auth().mas();
    if (mas != null) {
      return withClient(homeserver, anonymous, mas(rules, mas, ca));
    }
    SecretKeyRef token = rules.spec().auth().tokenSecretRef();
    SecretKeyRef sharedSecret = rules.spec().auth().registrationSecretRef();
    if (token != null) {
      return Login.toSynapse(anonymous, Optional.of(secrets.read(rules.name().namespace(), token)));
    }
    if (sharedSecret == null) {
      throw new Refusal(
              Reason.INVALID_SPEC,
              "spec.auth has no source that this version knows. Set tokenSecretRef,"
                  + " registrationSecretRef or mas.")
          .raise();
    }
    Synapse audited =
        Audit.trail(anonymous, homeserver.getKind(), rules.name(), Audit.Cause.BOOTSTRAP);
    bootstrap.rotate(rules.name(), Rotation.requestedBy(homeserver), audited);
    try {
      // Without a token this still shows that it is a supported Synapse, before a password goes
      // there.
      return Login.toSynapse(anonymous, bootstrap.storedToken(rules.name()));
    } catch (SynapseException e) {
      if (!e.has("M_UNKNOWN_TOKEN") && !e.has("M_MISSING_TOKEN")) {
        throw e;
      }
      return Login.toSynapse(
          anonymous, Optional.of(bootstrap.obtainToken(rules.name(), sharedSecret, audited)));
    }
  }

  private Optional<String> ca(HomeserverRules rules) {
    return Optional.ofNullable(rules.spec().caSecretRef())
        .map(ref -> secrets.read(rules.name().namespace(), ref).reveal());
  }

  private Login withClient(MatrixHomeserver homeserver, Synapse anonymous, Mas mas) {
    Name name = Name.of(homeserver);
    Mas audited =
        mas.observedBy(
            exchange -> Audit.record(exchange, homeserver.getKind(), name, Audit.Cause.BOOTSTRAP));
    Optional<String> lastAdmin = Optional.ofNullable(homeserver.status().adminUserId());
    return new MasHandshake(anonymous, mas, clock)
        .perform(
            new ServiceAccount(
                secrets, name, lastAdmin, Rotation.requestedBy(homeserver), audited, clock));
  }

  private Mas mas(HomeserverRules rules, MatrixHomeserverSpec.Mas spec, Optional<String> ca) {
    var settings =
        new MasClient.Settings(
            spec.url(),
            Optional.ofNullable(spec.tokenUrl()),
            spec.clientId(),
            secrets.read(rules.name().namespace(), spec.clientSecretRef()),
            ca,
            rules.maxConcurrentRequests());
    return connections.client(
        rules.name(),
        settings,
        Mas.class,
        (listener, fence) -> new Mas(valid(() -> new MasClient(settings, clock)), listener, fence));
  }

  private static <T> T valid(Supplier<T> client) {
    try {
      return client.get();
    } catch (IllegalArgumentException e) {
      throw new Refusal(Reason.INVALID_SPEC, String.valueOf(e.getMessage())).raise();
    }
  }
}
