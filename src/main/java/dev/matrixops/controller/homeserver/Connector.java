package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixHomeserverStatus.FormerAdmin;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasClient;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.credentials.Bootstrap;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import okio.ByteString;

/** Gets from a MatrixHomeserver and its Secrets to a working admin connection. */
final class Connector {
  private final Secrets secrets;
  private final Connections connections;
  private final Bootstrap bootstrap;
  private final Clock clock;

  Connector(Secrets secrets, Connections connections, Clock clock) {
    this.secrets = secrets;
    this.connections = connections;
    this.clock = clock;

    this.bootstrap = new Bootstrap(secrets, clock);
  }

  /** Reads the Secrets anew each time, so a changed token needs no restart. */
  Connection connect(MatrixHomeserver homeserver) {
    Gate.requireUnpaused(homeserver);
    Optional<Refusal> unreadable = connections.unreadable(homeserver);
    if (unreadable.isPresent()) {
      throw unreadable.get().raise();
    }
    Login login = logIn(homeserver);
    Server server = login.server();
    List<Object> basis =
        List.of(
            login.admin().url(),
            server.admin(),
            server.authority(),
            login.token(),
            HomeserverRules.of(homeserver).clientUrl());
    Optional<Connection> unchanged =
        connections.lastWorking(Name.of(homeserver)).filter(last -> last.basis().equals(basis));
    Optional<FormerAdmin> former =
        unchanged.map(Connection::formerAdmin).orElseGet(() -> formerAdmin(homeserver, login));
    Optional<String> fingerprint =
        unchanged
            .flatMap(last -> last.identity().fingerprint())
            .or(() -> fingerprint(homeserver, login));
    Set<UserId> operators = new HashSet<>(Set.of(server.admin()));
    former
        .filter(FormerAdmin::ownsToken)
        .flatMap(admin -> UserId.parse(admin.userId()))
        .ifPresent(operators::add);
    return new Connection(
        login.backend(),
        server,
        new ServerIdentity(login.admin().url(), Optional.of(server.name()), fingerprint, operators),
        former,
        basis);
  }

  /** A token that the operator minted for a MatrixUser belongs to the admin that it had then. */
  private Optional<FormerAdmin> formerAdmin(MatrixHomeserver homeserver, Login login) {
    UserId admin = login.server().admin();
    String before = homeserver.status().adminUserId();
    Optional<FormerAdmin> former = Optional.ofNullable(homeserver.status().formerAdmin());
    if (before != null && !before.equals(admin.toString())) {
      boolean issued = connections.naming(admin.localpart()).anyMatch(Needs::hasTokens);
      former = Optional.of(new FormerAdmin(before, issued));
    }
    return former.map(
        old ->
            new FormerAdmin(old.userId(), old.ownsToken() && login.admin().sessions().isMinted()));
  }

  private Optional<String> fingerprint(MatrixHomeserver homeserver, Login login) {
    if (homeserver.status().serverFingerprint() == null
        && connections.namesakes(homeserver, login.server().name()).findAny().isEmpty()) {
      return Optional.empty();
    }
    try {
      return login
          .admin()
          .list()
          .oldest()
          .map(
              first ->
                  ByteString.encodeUtf8(first.id() + " " + first.createdAt())
                      .sha256()
                      .hex()
                      .substring(0, 16));
    } catch (SynapseException e) {
      return Optional.empty();
    }
  }

  private Login logIn(MatrixHomeserver homeserver) {
    HomeserverRules rules = HomeserverRules.of(homeserver);
    Optional<String> ca = ca(rules);
    Synapse anonymous = valid(() -> connections.route(rules, ca));
    MatrixHomeserverSpec.Mas mas = rules.spec().auth().mas();
    if (mas != null) {
      return new MasLogin(secrets, rules.name(), anonymous, mas(rules, mas, ca), clock).perform();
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
    try {
      // Without a token this still shows that it is a supported Synapse, before a password goes
      // there.
      return Login.toSynapse(anonymous, bootstrap.storedToken(rules.name()));
    } catch (SynapseException e) {
      if (!e.has("M_UNKNOWN_TOKEN") && !e.has("M_MISSING_TOKEN")) {
        throw e;
      }
      Synapse audited =
          Audit.trail(anonymous, homeserver.getKind(), rules.name(), Audit.Cause.BOOTSTRAP);
      return Login.toSynapse(
          anonymous, Optional.of(bootstrap.obtainToken(rules.name(), sharedSecret, audited)));
    }
  }

  private Optional<String> ca(HomeserverRules rules) {
    return Optional.ofNullable(rules.spec().caSecretRef())
        .map(ref -> secrets.read(rules.name().namespace(), ref).reveal());
  }

  private Mas mas(HomeserverRules rules, MatrixHomeserverSpec.Mas spec, Optional<String> ca) {
    Sensitive secret = secrets.read(rules.name().namespace(), spec.clientSecretRef());
    return valid(
        () ->
            connections.mas(
                rules.name(),
                new MasClient.Settings(
                    spec.url(),
                    Optional.ofNullable(spec.tokenUrl()),
                    spec.clientId(),
                    secret,
                    ca,
                    rules.maxConcurrentRequests()),
                clock));
  }

  private static <T> T valid(Supplier<T> client) {
    try {
      return client.get();
    } catch (IllegalArgumentException e) {
      throw new Refusal(Reason.INVALID_SPEC, String.valueOf(e.getMessage())).raise();
    }
  }
}
