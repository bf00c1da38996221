package dev.matrixops.controller.homeserver;

import static dev.matrixops.status.StatusField.ADMIN_USER_ID;
import static dev.matrixops.status.StatusField.APPROVALS;
import static dev.matrixops.status.StatusField.AUTHENTICATION;
import static dev.matrixops.status.StatusField.FORMER_ADMIN;
import static dev.matrixops.status.StatusField.LAST_HANDLED_ROTATION;
import static dev.matrixops.status.StatusField.REMOVAL_APPROVALS;
import static dev.matrixops.status.StatusField.SERVER_FINGERPRINT;
import static dev.matrixops.status.StatusField.SERVER_NAME;
import static dev.matrixops.status.StatusField.VERSION;
import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.Tenure;
import dev.matrixops.controller.report.Outcome;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Loop;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.credentials.internal.Rotation;
import dev.matrixops.plan.Approvals;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.queue.Backoff;
import dev.matrixops.queue.Priority;
import dev.matrixops.synapse.Server;
import dev.matrixops.telemetry.Metrics;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Keeps a MatrixHomeserver connected, probes it for all its resources when it is not, and sweeps
 * it.
 */
public final class HomeserverLoop implements Loop<MatrixHomeserver> {
  private static final Backoff PROBE = new Backoff(Duration.ofSeconds(1), Duration.ofSeconds(15));

  /**
   * A pass spends most of its time on Kubernetes, so it takes three to keep a request slot busy.
   */
  private static final int PASSES_PER_REQUEST = 3;

  private final Resources resources;
  private final Scheduler scheduler;
  private final PassRunner runner;
  private final Metrics metrics;
  private final Clock clock;
  private final Connections connections;
  private final Connector connector;
  private final List<RoomSweep> roomSweeps = new CopyOnWriteArrayList<>();
  private final Map<String, State> states = new ConcurrentHashMap<>();

  /** What is remembered about a homeserver between passes. */
  private final class State {
    final Sweeper sweeper =
        new Sweeper(resources, scheduler, connections, roomSweeps, metrics, clock);
    int failedProbes;

    /** All that its resources depend on, as they last heard it. */
    List<Object> announced = List.of();
  }

  public HomeserverLoop(
      Resources resources,
      Scheduler scheduler,
      PassRunner runner,
      Secrets secrets,
      Metrics metrics,
      Tenure tenure,
      Clock clock) {
    this.resources = resources;
    this.scheduler = scheduler;
    this.runner = runner;
    this.metrics = metrics;
    this.clock = clock;
    this.connections = new Connections(resources, metrics, tenure);
    this.connector = new Connector(secrets, connections, clock);
  }

  public Kind<MatrixHomeserver> kind() {
    return new Kind<>(
        MatrixHomeserver.class,
        resources.homeservers,
        any -> Optional.empty(),
        this,
        new HomeserverWakes(resources, scheduler));
  }

  public void onSweep(RoomSweep part) {
    roomSweeps.add(part);
  }

  public Connections connections() {
    return connections;
  }

  @Override
  public void run(MatrixHomeserver homeserver, Priority priority) {
    runner.run(resources.homeservers, homeserver, this::pass);
    String uid = homeserver.getMetadata().getUid();
    if (resources
        .homeservers
        .get(Name.of(homeserver))
        .filter(now -> now.getMetadata().getUid().equals(uid))
        .isEmpty()) {
      // It went during the pass, which has recorded its connection and its metrics again.
      deleted(homeserver);
    }
  }

  @Override
  public void deleted(MatrixHomeserver homeserver) {
    states.remove(homeserver.getMetadata().getUid());
    connections.forget(Name.of(homeserver));
  }

  private Optional<Outcome> pass(Pass<MatrixHomeserver> pass) {
    MatrixHomeserver homeserver = pass.resource();
    State state = states.computeIfAbsent(homeserver.getMetadata().getUid(), any -> new State());
    Optional<Connection> connection = Optional.empty();
    Outcome outcome;
    if (Rotation.requestedBy(homeserver).isPresent()) {
      // No pass begins with the token that is about to end.
      scheduler.admit(Name.of(homeserver), 0);
    }
    try {
      connection = Optional.of(connector.connect(homeserver));
      outcome = connected(pass, connection.get());
      new OwnRateLimit(pass, connection.get(), new Gate(connections)).enforce();
    } catch (RuntimeException e) {
      outcome = Outcome.of(e);
    }
    pass.record.set(APPROVALS, Approvals.of(homeserver).values());
    pass.record.set(REMOVAL_APPROVALS, Approvals.ofRemovals(homeserver).values());
    publish(homeserver, state, connection, outcome.reason());
    pass.report(outcome);
    connection.ifPresent(working -> state.sweeper.sweepIfDue(pass, working));
    pass.history.ended(Optional.empty(), Optional.empty(), pass.start);
    scheduler.wakeAt(homeserver, nextPass(homeserver, state, outcome));
    return Optional.of(outcome);
  }

  private Outcome connected(Pass<MatrixHomeserver> pass, Connection connection) {
    Server server = connection.server();
    pass.record.set(SERVER_NAME, server.name());
    pass.record.set(SERVER_FINGERPRINT, connection.identity().fingerprint().orElse(null));
    pass.record.set(VERSION, server.version());
    pass.record.set(ADMIN_USER_ID, server.admin().toString());
    pass.record.set(FORMER_ADMIN, connection.formerAdmin().orElse(null));
    pass.record.set(AUTHENTICATION, server.authority().toString());
    Rotation.requestedBy(pass.resource()).ifPresent(request -> rotated(pass, request, server));
    return Outcome.of(
        Reason.CONNECTED,
        "Connected to Synapse " + server.version() + " as " + server.admin() + ".");
  }

  private void rotated(Pass<MatrixHomeserver> pass, String request, Server server) {
    boolean known = pass.resource().status().adminUserId() != null;
    if (pass.resource().spec().auth().tokenSecretRef() != null) {
      pass.events.warn(
          Reason.UNSUPPORTED.text(),
          "Nothing was rotated, because the token in auth.tokenSecretRef is yours. End it, and put"
              + " a new one in its Secret.");
    } else if (known && connector.hasRotated(pass.resource(), request)) {
      pass.events.tell(
          "CredentialsRotated", "Ended the tokens and the password of " + server.admin() + ".");
    } else if (known) {
      pass.events.warn(
          Reason.UNSUPPORTED.text(),
          "Nothing was rotated. That takes the admin's earlier Secret, and password_config enabled"
              + " on the homeserver. Then give the annotation a new value.");
    }
    pass.record.set(LAST_HANDLED_ROTATION, request);
  }

  /** Tells the homeserver's resources what is new, then lets them run. */
  private void publish(
      MatrixHomeserver homeserver, State state, Optional<Connection> connection, Reason reason) {
    Name name = Name.of(homeserver);
    ClusterView.Health health =
        reason == Reason.UNREACHABLE ? ClusterView.Health.DOWN : ClusterView.Health.NOT_READY;
    Optional<List<Object>> basis = connections.lastWorking(name).map(Connection::basis);
    connections.record(
        homeserver, connection.isPresent() ? ClusterView.Health.CONNECTED : health, connection);
    if (reason == Reason.PAUSED) {
      metrics.forget(name);
    } else {
      metrics.homeserverUp(name, connection.isPresent());
    }
    if (basis.isPresent()
        && connection.filter(now -> !now.basis().equals(basis.get())).isPresent()) {
      resources.on(name).filter(Needs::hasTokens).forEach(scheduler::suspect);
    }
    List<Object> news =
        List.of(
            homeserver.generation(),
            Contract.isPaused(homeserver),
            Contract.annotation(homeserver, Contract.APPROVE_DEACTIVATIONS),
            Contract.annotation(homeserver, Contract.APPROVE_REMOVALS),
            connection.map(Connection::server),
            connection.map(Connection::identity),
            connection.map(working -> working.backend().providers()),
            health);
    if (!news.equals(state.announced)) {
      state.announced = news;
      state.sweeper.hurry();
      scheduler.reviewAll(name);
      connection.ifPresent(working -> introduce(homeserver, working));
    }
    if (!Contract.annotation(homeserver, Contract.RECONCILE_REQUESTED_AT)
        .equals(requireNonNullElse(homeserver.status().lastHandledReconcileAt(), ""))) {
      state.sweeper.hurry();
      Stream.concat(
              resources.on(name),
              resources.rooms.all().filter(room -> room.homeserver().equals(name)))
          .forEach(resource -> scheduler.wake(resource, Priority.CHECK));
    }
    scheduler.admit(
        name, PASSES_PER_REQUEST * HomeserverRules.of(homeserver).maxConcurrentRequests());
  }

  /** Other MatrixHomeservers may lead to the same server. */
  private void introduce(MatrixHomeserver homeserver, Connection connection) {
    connection
        .identity()
        .operators()
        .forEach(admin -> resources.naming(admin.localpart()).forEach(scheduler::review));
    if (connection.identity().fingerprint().isPresent()) {
      connections
          .othersNamed(homeserver, connection.server().name())
          .filter(
              other ->
                  connections
                      .working(other)
                      .filter(twin -> twin.identity().fingerprint().isEmpty())
                      .isPresent())
          .forEach(other -> scheduler.wake(other, Priority.DRIFT));
    }
  }

  private Optional<Instant> nextPass(MatrixHomeserver homeserver, State state, Outcome outcome) {
    Instant now = clock.instant();
    Instant fullCheck = now.plus(HomeserverRules.of(homeserver).fullCheckInterval());
    if (outcome.reason() == Reason.CONNECTED) {
      state.failedProbes = 0;
      return Optional.of(Collections.min(List.of(state.sweeper.due(), fullCheck)));
    }
    if (outcome.reason() == Reason.PAUSED) {
      return Optional.empty();
    }
    if (outcome.reason() == Reason.UNAUTHORIZED
        && homeserver.spec().auth().registrationSecretRef() != null
        && homeserver.status().adminUserId() != null) {
      // Once it has registered, each try is a login, and Synapse's limiter allows few.
      return Optional.of(fullCheck);
    }
    Instant probe = now.plus(PROBE.after(++state.failedProbes));
    return Optional.of(
        outcome.retry().map(probe::plus).orElse(Collections.min(List.of(probe, fullCheck))));
  }
}
