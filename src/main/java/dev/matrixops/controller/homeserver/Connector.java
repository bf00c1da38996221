package dev.matrixops.controller.homeserver;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus.FormerAdmin;
import dev.matrixops.api.Name;
import dev.matrixops.authority.Login;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.credentials.Bootstrap;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.SynapseException;
import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import okio.ByteString;

/** Gets from a MatrixHomeserver and its Secrets to a working admin connection. */
final class Connector {
  private final Connections connections;
  private final Logins logins;

  Connector(Secrets secrets, Connections connections, Clock clock) {
    this.connections = connections;
    this.logins = new Logins(secrets, connections, new Bootstrap(secrets, clock), clock);
  }

  /** Reads the Secrets anew each time, so a changed token needs no restart. */
  Connection connect(MatrixHomeserver homeserver) {
    Gate.requireUnpaused(homeserver);
    Optional<Refusal> unreadable = connections.unreadable(homeserver);
    if (unreadable.isPresent()) {
      throw unreadable.get().raise();
    }
    Login login = logins.logIn(homeserver);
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

  boolean hasRotated(MatrixHomeserver homeserver, String request) {
    return logins.bootstrap().hasRotated(Name.of(homeserver), request);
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
        && connections.othersNamed(homeserver, login.server().name()).findAny().isEmpty()) {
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
}
