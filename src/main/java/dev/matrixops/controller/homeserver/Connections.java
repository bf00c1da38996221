package dev.matrixops.controller.homeserver;

import dev.matrixops.account.Authority;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.SynapseBackend;
import dev.matrixops.cluster.Tenure;
import dev.matrixops.cluster.Unreadable;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.observe.rooms.RoomCache;
import dev.matrixops.plan.AuthorityRules;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.synapse.Endpoint;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.telemetry.Metrics;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What the last handshake with each homeserver found, and the clients that lead there. */
public final class Connections implements ClusterView {
  private final Resources resources;
  private final Metrics metrics;
  private final Tenure tenure;
  private final Map<Name, Route> routes = new ConcurrentHashMap<>();
  private final Map<Name, Kept> clients = new ConcurrentHashMap<>();
  private final Map<Name, Link> links = new ConcurrentHashMap<>();
  private final BriefLocks locks = new BriefLocks();
  private final Executor roomReads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "room-read");
            thread.setDaemon(true);
            return thread;
          });
  private final Map<Name, RoomCache> rooms = new ConcurrentHashMap<>();

  /** Outlives the MatrixHomeserver, so that its tokens can still be revoked, with its CA. */
  private final Map<String, Backend> revokers = new ConcurrentHashMap<>();

  /** The result of a handshake for one version of the resource, and the last one that worked. */
  private record Link(
      String uid, long generation, Health health, Optional<Connection> lastWorking) {}

  private record Route(List<Object> settings, Synapse anonymous) {}

  private record Kept(Object settings, Object client) {}

  Connections(Resources resources, Metrics metrics, Tenure tenure) {
    this.resources = resources;
    this.metrics = metrics;
    this.tenure = tenure;
  }

  /** Empty unless the last handshake, for the present spec, worked. */
  public Optional<Connection> working(MatrixHomeserver homeserver) {
    return link(homeserver)
        .filter(link -> link.health() == Health.CONNECTED)
        .flatMap(Link::lastWorking);
  }

  /** For all homeservers, as two of them may be one server. */
  public BriefLocks locks() {
    return locks;
  }

  /** What the sweep and the passes have read of its rooms. */
  public RoomCache rooms(Name homeserver, Clock clock) {
    return rooms.computeIfAbsent(homeserver, any -> new RoomCache(clock, roomReads));
  }

  /**
   * For revoking, which works even when the admin's token does not. An authority at which no token
   * revokes itself must have answered once.
   */
  public Optional<Backend> revoker(Name homeserver) {
    Optional<Authority> declared =
        resources.homeservers.get(homeserver).map(found -> AuthorityRules.declaredBy(found.spec()));
    if (declared.isPresent() && !AuthorityRules.of(declared.get()).tokenRevokesItself()) {
      return Optional.of(
          lastWorking(homeserver)
              .filter(last -> last.server().authority() == declared.get())
              .orElseThrow(() -> Gate.notReady(homeserver).raise())
              .backend()
              .revoker());
    }
    return Optional.ofNullable(routes.get(homeserver))
        .map(route -> new SynapseBackend(route.anonymous()));
  }

  /** The same for a URL that a MatrixHomeserver has had since the operator started. */
  public Optional<Backend> revokerAt(String url) {
    return Optional.ofNullable(revokers.get(url));
  }

  /** The same for any URL that the caller vouches for. */
  public Backend trustedRevokerAt(String url) {
    return revokerAt(url)
        .orElseGet(() -> new SynapseBackend(fenced(new Endpoint(url, Optional.empty(), 1))));
  }

  @Override
  public Optional<MatrixHomeserver> homeserverOf(ManagedResource resource) {
    return resources.homeservers.get(resource.homeserver());
  }

  @Override
  public Stream<MatrixHomeserver> homeservers() {
    return resources.homeservers.all();
  }

  @Override
  public Health health(MatrixHomeserver homeserver) {
    return link(homeserver).map(Link::health).orElse(Health.UNKNOWN);
  }

  /** One that is paused or not connected yet goes by its status. */
  @Override
  public ServerIdentity identity(MatrixHomeserver homeserver) {
    return working(homeserver)
        .map(Connection::identity)
        .orElseGet(
            () ->
                ServerIdentity.of(
                    Endpoint.canonical(homeserver.spec().url()), homeserver.status()));
  }

  @Override
  public Optional<Map<String, String>> labels(
      ManagedResource resource, MatrixHomeserver homeserver) {
    String namespace = resource.getMetadata().getNamespace();
    return Optional.of(
        namespace.equals(homeserver.getMetadata().getNamespace())
            ? Map.of()
            : resources.namespaces.labels(namespace));
  }

  @Override
  public Stream<AccountResource> naming(String localpart) {
    return resources.naming(localpart);
  }

  @Override
  public Stream<MatrixRoom> rooms() {
    return resources.rooms.all();
  }

  @Override
  public Stream<MatrixUser> inGroup(String group) {
    return resources.inGroup(group);
  }

  @Override
  public boolean isWatched(String namespace) {
    return resources.namespaces.isWatched(namespace);
  }

  @Override
  public Optional<Refusal> unreadable(MatrixResource resource) {
    return Unreadable.fields(resource)
        .map(
            fields ->
                new Refusal(
                    Reason.INVALID_SPEC,
                    "This version of the operator cannot read "
                        + fields
                        + ", so it does nothing for this resource. Change the value, or run the"
                        + " version that matches the CRDs."));
  }

  /**
   * A client without a token. It keeps its sockets and its request limit while the settings stay.
   */
  Synapse route(HomeserverRules rules, Optional<String> ca) {
    List<Object> settings =
        List.of(rules.spec().url(), ca, rules.maxConcurrentRequests(), rules.requestCeiling());
    Route route = routes.get(rules.name());
    if (route == null || !route.settings().equals(settings)) {
      Synapse anonymous =
          fenced(
              new Endpoint(
                  rules.spec().url(), ca, rules.maxConcurrentRequests(), rules.requestCeiling()));
      route =
          new Route(
              settings, anonymous.observedBy(exchange -> metrics.request(rules.name(), exchange)));
      routes.put(rules.name(), route);
      revokers.put(anonymous.url(), new SynapseBackend(anonymous));
    }
    return route.anonymous();
  }

  /**
   * The client of an authority other than Synapse, which is kept likewise.
   *
   * @param make gets what hears of each request, and what must run before each write
   */
  <T> T client(
      Name homeserver,
      Object settings,
      Class<T> type,
      BiFunction<Consumer<Exchange>, Runnable, T> make) {
    Kept kept = clients.get(homeserver);
    if (kept == null || !kept.settings().equals(settings)) {
      kept =
          new Kept(
              settings,
              make.apply(exchange -> metrics.request(homeserver, exchange), tenure::check));
      clients.put(homeserver, kept);
    }
    return type.cast(kept.client());
  }

  void record(MatrixHomeserver homeserver, Health health, Optional<Connection> connection) {
    Name name = Name.of(homeserver);
    connection
        .map(working -> working.backend().revoker())
        .ifPresent(backend -> revokers.put(backend.synapse().url(), backend));
    links.put(
        name,
        new Link(
            homeserver.getMetadata().getUid(),
            homeserver.generation(),
            health,
            connection.or(() -> lastWorking(name))));
  }

  Optional<Connection> lastWorking(Name homeserver) {
    return Optional.ofNullable(links.get(homeserver)).flatMap(Link::lastWorking);
  }

  /** The other MatrixHomeservers whose servers have this name. */
  Stream<MatrixHomeserver> othersNamed(MatrixHomeserver homeserver, String serverName) {
    return homeservers()
        .filter(other -> !Name.of(other).equals(Name.of(homeserver)))
        .filter(other -> identity(other).name().equals(Optional.of(serverName)));
  }

  void forget(Name homeserver) {
    routes.remove(homeserver);
    clients.remove(homeserver);
    links.remove(homeserver);
    rooms.remove(homeserver);
    metrics.forget(homeserver);
  }

  private Optional<Link> link(MatrixHomeserver homeserver) {
    return Optional.ofNullable(links.get(Name.of(homeserver)))
        .filter(
            link ->
                link.uid().equals(homeserver.getMetadata().getUid())
                    && link.generation() == homeserver.generation());
  }

  private Synapse fenced(Endpoint endpoint) {
    return Synapse.at(endpoint).fencedBy(tenure::check);
  }
}
