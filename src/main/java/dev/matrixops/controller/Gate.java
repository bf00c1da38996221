package dev.matrixops.controller;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Namespaces;
import dev.matrixops.controller.Connections.Connection;
import dev.matrixops.controller.Connections.Link;
import dev.matrixops.plan.Admission;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Ownership;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Endpoint;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Applies the guard rails that every pass of both kinds goes through. It sends Synapse nothing. */
final class Gate {
  private final Resources resources;
  private final Connections connections;
  private final Namespaces namespaces;

  Gate(Resources resources, Connections connections, Namespaces namespaces) {
    this.resources = resources;
    this.connections = connections;
    this.namespaces = namespaces;
  }

  Verdict examine(AccountResource resource) {
    try {
      Optional<MatrixHomeserver> found = resources.homeservers.get(resource.homeserver());
      if (found.isEmpty()) {
        requireUnpaused(resource);
        throw notFound(resource.homeserver()).raise();
      }
      MatrixHomeserver homeserver = found.get();
      Grant grant = permit(resource, homeserver);
      requireUnpaused(resource);
      requireUnpaused(homeserver);
      Optional<Link> link = connections.link(homeserver);
      if (link.isEmpty()) {
        return new Verdict.Undecided(homeserver);
      }
      return admit(
          resource,
          homeserver,
          grant,
          link.get().connection().orElseThrow(() -> notReady(resource.homeserver()).raise()));
    } catch (RefusedException e) {
      return new Verdict.Denied(e.refusal());
    }
  }

  /** Whether the resource only observes, as far as can be told. */
  boolean observes(AccountResource resource) {
    return resources
            .homeservers
            .get(resource.homeserver())
            .map(homeserver -> HomeserverRules.of(homeserver).mode(resource.spec()))
            .orElse(resource.spec().mode())
        == Mode.OBSERVE;
  }

  /** Whether {@code other} would write what {@code resource} does, given the same account. */
  boolean competes(AccountResource other, AccountResource resource) {
    return other.getClass() == resource.getClass() && !observes(other);
  }

  /** The permitted resources of both kinds that name this account on the server at this URL. */
  Stream<AccountResource> permitted(UserId id, String url, Predicate<AccountResource> among) {
    return resources
        .naming(id.localpart())
        .filter(among)
        .filter(
            resource ->
                UserId.of(resource.spec().userId(), id.serverName()).equals(id)
                    && isPermittedAt(resource, url));
  }

  /** Whether any MatrixHomeserver with this URL acts through the account. */
  boolean isOperator(UserId id, String url) {
    return operatorsLike(id.localpart(), url).contains(id);
  }

  static Refusal notReady(Name homeserver) {
    return new Refusal(
        Reason.HOMESERVER_NOT_READY,
        "The MatrixHomeserver " + homeserver + " is not ready. Its status says why.");
  }

  private Verdict admit(
      AccountResource resource, MatrixHomeserver homeserver, Grant grant, Connection connection) {
    String url = connection.synapse().url();
    UserId id =
        Admission.identify(
            resource.spec(),
            connection.server().name(),
            operatorsLike(Resources.localpart(resource), url),
            grant);
    Mode mode = HomeserverRules.of(homeserver).mode(resource.spec());
    Predicate<AccountResource> rival =
        other -> !Name.of(other).equals(Name.of(resource)) && competes(other, resource);
    List<AccountResource> rivals =
        mode == Mode.ENFORCE ? permitted(id, url, rival).toList() : List.of();
    return Ownership.conflict(resource, id, grant, rivals)
        .<Verdict>map(Verdict.Denied::new)
        .orElseGet(
            () ->
                new Verdict.Granted(
                    homeserver,
                    id,
                    grant,
                    mode,
                    connection.synapse(),
                    connection.server(),
                    rivals));
  }

  /** A homeserver that is paused or not connected yet needs its account later all the same. */
  private Set<UserId> operatorsLike(String localpart, String url) {
    Set<UserId> operators = new HashSet<>(connections.operatorsAt(url));
    for (MatrixHomeserver homeserver : resources.homeservers.all().toList()) {
      Optional.ofNullable(homeserver.status().adminUserId())
          .flatMap(UserId::parse)
          .filter(admin -> admin.localpart().equals(localpart))
          .filter(admin -> Endpoint.canonical(homeserver.spec().url()).equals(url))
          .ifPresent(operators::add);
    }
    return operators;
  }

  private boolean isPermittedAt(AccountResource resource, String url) {
    try {
      return resources
          .homeservers
          .get(resource.homeserver())
          .filter(homeserver -> Endpoint.canonical(homeserver.spec().url()).equals(url))
          .map(homeserver -> permit(resource, homeserver))
          .isPresent();
    } catch (RefusedException e) {
      return false;
    }
  }

  private Grant permit(AccountResource resource, MatrixHomeserver homeserver) {
    String namespace = Name.of(resource).namespace();
    return Admission.permit(
        resource,
        HomeserverRules.of(homeserver),
        namespace.equals(Name.of(homeserver).namespace())
            ? Map.of()
            : namespaces.labels(namespace));
  }

  private Refusal notFound(Name homeserver) {
    return new Refusal(
        Reason.HOMESERVER_NOT_FOUND,
        namespaces.isWatched(homeserver.namespace())
            ? "The MatrixHomeserver " + homeserver + " does not exist. Create it."
            : "The MatrixHomeserver "
                + homeserver
                + " is in a namespace that this operator does not watch. Add it to"
                + " --watch-namespace.");
  }

  static void requireUnpaused(HasMetadata resource) {
    if (Contract.isPaused(resource)) {
      throw new Refusal(
              Reason.PAUSED,
              "The "
                  + resource.getKind()
                  + " "
                  + Name.of(resource)
                  + " is paused. Remove its annotation "
                  + Contract.PAUSED
                  + " to go on.")
          .raise();
    }
  }
}
