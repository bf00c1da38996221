package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One run of the soak, with servers of its own. */
final class Trial implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(3 * Long.getLong("wait.seconds", 60));

  final Cluster cluster = Cluster.start().install();
  final OperatorProcess operator = cluster.operator("--log-level=debug").launch();
  final Manifests manifests = new Manifests(cluster.client());
  final Tally chaos = new Tally();
  final Servers servers;
  final Rooms rooms;
  final Dice dice;
  final Edits edits;
  final Meddling meddling;
  final Disruptions disruptions;
  final Round round;

  private final Bystanders bystanders;
  private final TokenAudit tokens;
  private final List<String> mismatches = new ArrayList<>();
  private final Set<String> reported = new HashSet<>();
  private boolean stuck;
  private Findings last = new Findings(new Tally(), List.of());

  /** What a check counted, and what it found wrong. */
  record Findings(Tally counts, List<String> mismatches) {}

  Trial(long seed, int users, boolean underMas) {
    servers = new Servers(underMas);
    rooms = new Rooms(servers.synapse);
    bystanders = new Bystanders(servers, rooms);
    tokens = new TokenAudit(cluster.client(), servers);
    dice = new Dice(seed);
    edits = new Edits(manifests, underMas, dice, chaos);
    meddling = new Meddling(manifests, servers, rooms, dice, chaos);
    disruptions = new Disruptions(servers, operator, dice, chaos);
    round = new Round(this, users);
    connect(users);
    Commit first = new Commit(this, () -> edits.hire(users));
    first.push();
    note("the first commit", settle() ? first.mismatches() : List.of());
  }

  /**
   * Runs whole rounds, at least one, until the time is up. It ends early if a resource does not
   * settle, because the next step would have nothing to go by.
   */
  Findings run(Duration duration, Consumer<String> progress) {
    Instant end = Instant.now().plus(duration);
    do {
      for (var step : round.steps().entrySet()) {
        if (stuck) {
          return new Findings(last.counts(), mismatches);
        }
        progress.accept(step.getKey());
        Instant start = Instant.now();
        note(step.getKey(), step.getValue().get());
        chaos.add("seconds: " + step.getKey(), Duration.between(start, Instant.now()).toSeconds());
      }
    } while (Instant.now().isBefore(end));
    return new Findings(last.counts(), mismatches);
  }

  /** Ends the faults, waits until all is as declared, and returns whether all has settled. */
  boolean settle() {
    disruptions.calm();
    Instant deadline = Instant.now().plus(PATIENCE);
    retry(
        PATIENCE,
        () -> {
          stuck = !retry(Duration.between(Instant.now(), deadline), this::unsettled).isEmpty();
          last = check();
          return last.mismatches().stream().filter(text -> !reported.contains(text)).toList();
        });
    return !stuck;
  }

  Findings check() {
    Tally counts = new Tally();
    Map<String, JsonNode> secrets = manifests.byName("Secret");
    List<String> found = new ArrayList<>(unsettled());
    String log = operator.log();
    List<String> abandoned =
        log.lines()
            .filter(line -> line.contains("went without waiting for its finalizer"))
            .toList();
    RoomOracle places = new RoomOracle(rooms, rooms.read());
    for (Person person : edits.everybody()) {
      found.addAll(new Oracle(servers, places, secrets, abandoned, counts, person).mismatches());
    }
    found.addAll(tokens.mismatches(secrets.values(), disruptions.cuts(), counts));
    found.addAll(bystanders.mismatches());
    log.lines().filter(line -> line.contains("ERROR")).distinct().forEach(found::add);
    counts.add("checked: bystanders", Bystanders.NAMES.size());
    counts.add("requests to Synapse: reads", servers.proxy.reads().size());
    counts.add("requests to Synapse: writes", servers.proxy.writes().size());
    return new Findings(counts, found);
  }

  List<Person> everybody() {
    return edits.everybody();
  }

  Snapshot snapshot() {
    return Snapshot.take(servers, rooms, manifests.byName("Secret"), everybody());
  }

  /** Waits until the operator has had a go at every spec. */
  void awaitStatuses() {
    retry(PATIENCE, () -> those(resource -> !Manifests.isCurrent(resource)));
  }

  void awaitSweeps(int count) {
    for (int i = 0; i < count; i++) {
      double before = lastSweep();
      Wait.atMost(PATIENCE).alias("a sweep").until(() -> lastSweep() > before);
    }
  }

  /** The resources that are not Ready, but for those that wait for what never comes. */
  List<String> unsettled() {
    return those(
        resource -> {
          boolean missesARoom = resource.path("spec").toString().contains(Rooms.MISSING);
          String settled = "Synced|UserNotFound" + (missesARoom ? "|RoomNotFound" : "");
          return !Manifests.isCurrent(resource) || !Manifests.reason(resource).matches(settled);
        });
  }

  /** Looks until nothing is found or the time is up, and returns the last findings. */
  static List<String> retry(Duration patience, Supplier<List<String>> look) {
    Instant deadline = Instant.now().plus(patience);
    List<String> found = look.get();
    while (!found.isEmpty() && Instant.now().isBefore(deadline)) {
      LockSupport.parkNanos(Duration.ofMillis(250).toNanos());
      found = look.get();
    }
    return found;
  }

  @Override
  public void close() {
    tokens.close();
    operator.close();
    cluster.close();
    servers.close();
  }

  private void connect(int users) {
    JsonNode spec =
        Json.of(
            """
            url: %s
            deactivationLimit: 1000
            managedRooms: ['#*:example.org']
            takeRoomAdmin: true
            drift: {sweepInterval: %ds, fullCheckInterval: %ds}
            """
                .formatted(servers.proxy.url(), 1 + users / 100, Math.max(3, users / 5)));
    JsonNode auth = Json.object("auth", servers.admitOperator(manifests));
    manifests.apply("MatrixHomeserver", "default", Json.merge(spec, auth));
    operator.awaitReady();
    JsonNode connected =
        Wait.forValue(
            () -> manifests.get("MatrixHomeserver", "default"),
            homeserver -> Manifests.reason(homeserver).equals("Connected"));
    // At Synapse's own limit, each kick would take five seconds.
    servers.synapse.setRatelimit(connected.at("/status/adminUserId").asText(), 0, 0);
  }

  private void note(String step, List<String> found) {
    Stream.concat(found.stream(), last.mismatches().stream().filter(reported::add))
        .forEach(text -> mismatches.add("After " + step + ": " + text));
  }

  private List<String> those(Predicate<JsonNode> unsettled) {
    return manifests.resources().entrySet().stream()
        .filter(resource -> unsettled.test(resource.getValue()))
        .map(
            resource ->
                "%s has not settled: %s"
                    .formatted(resource.getKey(), resource.getValue().at("/status/conditions/0")))
        .toList();
  }

  private double lastSweep() {
    return operator.metrics().sum("matrixops_last_sweep_timestamp_seconds");
  }
}
