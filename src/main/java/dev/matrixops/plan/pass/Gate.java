package dev.matrixops.plan.pass;

import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.Contract;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Admission;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Ownership;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The guard rails that need no look at the account. The operator and the plan command both pass
 * through here.
 */
public record Gate(ClusterView cluster) {

  public Access examine(AccountResource resource) {
    Optional<MatrixHomeserver> found = cluster.homeserverOf(resource);
    Optional<Refusal> unreadable =
        cluster
            .unreadable(resource)
            .or(
                () ->
                    found.flatMap(cluster::unreadable).map(any -> notReady(resource.homeserver())));
    if (unreadable.isPresent()) {
      return new Access.Unreadable(unreadable.get());
    }
    try {
      if (found.isEmpty()) {
        requireUnpaused(resource);
        throw notFound(resource.homeserver()).raise();
      }
      Grant grant = permit(resource, found.get());
      requireUnpaused(resource);
      return admit(resource, found.get(), grant);
    } catch (RefusedException e) {
      // In an outage, revoking would make a probe of each resource.
      boolean mayRevoke =
          e.refusal().reason() != Reason.PAUSED
              && found.filter(Contract::isPaused).isEmpty()
              && !(e.refusal().reason() == Reason.HOMESERVER_NOT_READY
                  && found.map(cluster::health).equals(Optional.of(ClusterView.Health.DOWN)));
      return new Access.Denied(e.refusal(), observes(resource), mayRevoke);
    }
  }

  /**
   * What a tenant's resource could do if it were not paused. A tenant's pause must lift no guard
   * rail.
   */
  public Optional<Access.Granted> behindTenantsPause(AccountResource resource) {
    if (!Contract.isPaused(resource)) {
      return Optional.empty();
    }
    try {
      return cluster
          .homeserverOf(resource)
          .map(homeserver -> admit(resource, homeserver, permit(resource, homeserver)))
          .flatMap(
              access ->
                  access instanceof Access.Granted granted
                      ? Optional.of(granted)
                      : Optional.empty())
          .filter(granted -> !granted.grant().trusted());
    } catch (RefusedException e) {
      return Optional.empty();
    }
  }

  /** Whether the resource only observes, as far as can be told. */
  public boolean observes(AccountResource resource) {
    return cluster
            .homeserverOf(resource)
            .map(homeserver -> HomeserverRules.of(homeserver).mode(resource.spec()))
            .orElse(resource.spec().mode())
        == Mode.OBSERVE;
  }

  /** The permitted resources of both kinds that name this account on this server. */
  public Stream<AccountResource> permitted(
      UserId id, ServerIdentity server, Predicate<AccountResource> among) {
    return cluster
        .naming(id.localpart())
        .filter(among)
        .filter(
            resource ->
                UserId.of(resource.spec().userId(), id.serverName()).equals(id)
                    && isPermittedOn(resource, server::mayBe));
  }

  /** The other permitted resources of this kind that name the same account. */
  public List<AccountResource> others(AccountResource resource) {
    return cluster.homeserverOf(resource).map(cluster::identity).stream()
        .flatMap(
            server ->
                permitted(
                    UserId.of(resource.spec().userId(), server.name().orElse("")),
                    server,
                    other ->
                        other.getClass() == resource.getClass()
                            && !Name.of(other).equals(Name.of(resource))))
        .toList();
  }

  /** The grant of a MatrixRoom that is permitted on this server, and in Enforce mode. */
  public Optional<Grant> enforcing(MatrixRoom room, ServerIdentity server) {
    try {
      return cluster
          .homeserverOf(room)
          .filter(homeserver -> server.mayBe(cluster.identity(homeserver)))
          .filter(homeserver -> HomeserverRules.of(homeserver).mode(room) == Mode.ENFORCE)
          .map(homeserver -> permitRoom(room, homeserver));
    } catch (RefusedException e) {
      return Optional.empty();
    }
  }

  /** Throws unless the tenant rules allow the room's namespace MatrixRooms. */
  public Grant permitRoom(MatrixRoom room, MatrixHomeserver homeserver) {
    return underRules(
        room,
        homeserver,
        (rules, labels) -> Admission.permitRooms(Name.of(room).namespace(), rules, labels));
  }

  /** What the room's namespace may do with an account. */
  public Optional<Grant> reach(MatrixRoom room, MatrixHomeserver homeserver, String localpart) {
    return underRules(
        room,
        homeserver,
        (rules, labels) -> Admission.reach(Name.of(room).namespace(), localpart, rules, labels));
  }

  /** The accounts on which the operator's access rests, through any MatrixHomeserver. */
  public Set<UserId> operators(ServerIdentity server) {
    return Stream.concat(
            Stream.of(server), cluster.homeservers().map(cluster::identity).filter(server::mayBe))
        .flatMap(other -> other.operators().stream())
        .collect(Collectors.toSet());
  }

  public static Refusal notReady(Name homeserver) {
    return new Refusal(
        Reason.HOMESERVER_NOT_READY,
        "The MatrixHomeserver " + homeserver + " is not ready. Its status says why.");
  }

  public static void requireUnpaused(HasMetadata resource) {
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

  private Access admit(AccountResource resource, MatrixHomeserver homeserver, Grant grant) {
    requireUnpaused(homeserver);
    ClusterView.Health health = cluster.health(homeserver);
    if (health == ClusterView.Health.UNKNOWN) {
      return new Access.Undecided(homeserver);
    }
    ServerIdentity server = cluster.identity(homeserver);
    if (health != ClusterView.Health.CONNECTED || server.name().isEmpty()) {
      throw notReady(resource.homeserver()).raise();
    }
    String serverName = server.name().get();
    UserId id = Admission.identify(resource.spec(), serverName, operators(server), grant);
    Mode mode = HomeserverRules.of(homeserver).mode(resource.spec());
    List<AccountResource> others = others(resource);
    // A holder gives way only when it is certain that the two servers are one.
    List<AccountResource> rivals =
        others.stream()
            .filter(other -> mode == Mode.ENFORCE && !observes(other))
            .filter(other -> !resource.status().holds() || isPermittedOn(other, server::isSurely))
            .toList();
    Optional<Refusal> conflict = Ownership.conflict(resource, id, grant, rivals);
    if (conflict.isPresent()) {
      throw conflict.get().raise();
    }
    return new Access.Granted(
        homeserver,
        id,
        grant,
        mode,
        others,
        resource instanceof MatrixUser user && Needs.hasRooms(user)
            ? listings(user, id, server)
            : List.of());
  }

  /** One that has not had its pass yet counts, as a move from rooms to groups is one commit. */
  private List<Listing> listings(MatrixUser user, UserId id, ServerIdentity server) {
    List<Listing> listings = new ArrayList<>();
    for (MatrixRoom room : cluster.rooms().toList()) {
      var entries = Listing.entries(room, id, Listing.groups(user, room)).toList();
      if (!entries.isEmpty() && (room.status().origin() != null || !room.answered())) {
        enforcing(room, server)
            .ifPresent(grant -> listings.add(new Listing(room, Listing.highest(entries), grant)));
      }
    }
    return listings;
  }

  private boolean isPermittedOn(AccountResource resource, Predicate<ServerIdentity> server) {
    try {
      return cluster
          .homeserverOf(resource)
          .filter(homeserver -> server.test(cluster.identity(homeserver)))
          .map(homeserver -> permit(resource, homeserver))
          .isPresent();
    } catch (RefusedException e) {
      return false;
    }
  }

  /** Throws unless the tenant rules allow the resource. */
  public Grant permit(AccountResource resource, MatrixHomeserver homeserver) {
    return underRules(
        resource, homeserver, (rules, labels) -> Admission.permit(resource, rules, labels));
  }

  private <T> T underRules(
      ManagedResource resource,
      MatrixHomeserver homeserver,
      BiFunction<HomeserverRules, Map<String, String>, T> question) {
    Optional<Map<String, String>> labels = cluster.labels(resource, homeserver);
    // Rules that are taken to lie in the resource's own namespace trust it.
    Name home =
        labels.isPresent()
            ? Name.of(homeserver)
            : new Name(Name.of(resource).namespace(), Name.of(homeserver).name());
    return question.apply(new HomeserverRules(home, homeserver.spec()), labels.orElse(Map.of()));
  }

  public Refusal notFound(Name homeserver) {
    return new Refusal(
        Reason.HOMESERVER_NOT_FOUND,
        "The MatrixHomeserver "
            + homeserver
            + (cluster.isWatched(homeserver.namespace())
                ? " does not exist. Create it."
                : " is in a namespace that this operator does not watch. Add it to"
                    + " --watch-namespace."));
  }
}
