package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.heading;
import static dev.matrixops.hack.benchmark.Report.row;
import static dev.matrixops.hack.benchmark.Report.seconds;

import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.OpenLdap;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The measurements. */
final class Scenarios {
  private static final int SAMPLES = 100;
  private static final int MINUTES_AT_REST = 2;
  private static final Duration BETWEEN_NEWCOMERS = Duration.ofMillis(500);
  private static final int SPARSE_RESOURCES = 50;
  private static final int SPARSE_ACCOUNTS = 20_000;

  private final int users;

  Scenarios(int users) {
    this.users = users;
  }

  /** Users with a display name: their import, and then life with them. */
  void plainImport() {
    try (Rig rig = new Rig()) {
      race(rig, users, Shape.NAMED);
      row("synadm", "%.0f ms per user", Synadm.secondsPerUser(rig) * 1000);
      try (Newcomers newcomers = new Newcomers(rig)) {
        liveWith(rig, newcomers);
        restart(rig, newcomers);
      }
    }
  }

  /** Their import alone. */
  void names() {
    try (Rig rig = new Rig()) {
      race(rig, users, Shape.NAMED);
    }
  }

  /** A tenth as many, to show whether the cost per user grows. */
  void tenth() {
    try (Rig rig = new Rig()) {
      race(rig, users / 10, Shape.NAMED);
    }
  }

  /** The usual person: the import, and then the cost of checking them all. */
  void people() {
    importAndRest(Shape.PERSON);
  }

  /** The same people at rest, minute by minute, without the wait for their import. */
  void rest() {
    heading("%d %s, seeded into PostgreSQL and etcd", users, Shape.PERSON.words);
    try (Rig rig = new Rig()) {
      rig.seeds().people(users);
      Rest.measure(rig, MINUTES_AT_REST);
    }
  }

  void peopleUnderMas() {
    importAndRest(Shape.PERSON_UNDER_MAS);
  }

  /** What an import does to a person's messages, with a fixed limit of 4 and with the default. */
  void chat() {
    heading("A message each second, while %d users with a display name are imported", users);
    for (boolean fixed : List.of(true, false)) {
      try (Rig rig = new Rig()) {
        if (fixed) {
          rig.configureHomeserver("maxConcurrentRequests: 4");
        }
        rig.createUsers(users);
        Chatter chatter = new Chatter(rig);
        rig.operator.start();
        double time = seconds(() -> chatter.during(() -> rig.await(() -> rig.synced() >= users)));
        row(
            fixed ? "maxConcurrentRequests: 4" : "The default",
            "%s; the import took %.0f s",
            chatter.describe(),
            time);
      }
    }
  }

  /** The import arrives while the operator runs, and single users are added until it is done. */
  void live() {
    heading("%d users with a display name, applied while the operator runs", users);
    try (Rig rig = new Rig();
        Newcomers newcomers = new Newcomers(rig)) {
      rig.operator.start();
      rig.await(() -> rig.lastSweep() > 0);
      CompletableFuture<Void> applied = CompletableFuture.runAsync(() -> rig.applyUsers(users));
      row(
          "One more user, by another tool, meanwhile",
          "%s",
          newcomers.measure(BETWEEN_NEWCOMERS, count -> applied.isDone()));
      applied.join();
      row("Not yet Ready when it ends", "%.0f", users + newcomers.count() - rig.synced());
      addUntilReady(rig, newcomers, users);
      row("Peak RSS", "%.0f MiB", rig.peakRssMib());
    }
  }

  void lock() {
    heading("Locks during an import of %d users, while one room and all media hang", users);
    try (Locks locks = new Locks(users)) {
      locks.run();
    }
  }

  void mix() {
    heading(
        "%d users with an address and an SSO link; a token and a rate limit for a tenth", users);
    try (Rig rig = new Rig();
        Newcomers newcomers = new Newcomers(rig)) {
      Rig.inParallel(4, users, number -> createMixed(rig, number));
      Bill bill = new Bill(rig);
      Stopwatch watch = new Stopwatch();
      watch.time(rig.operator::start);
      watch.time(() -> addUntilReady(rig, newcomers, users + users / 10));
      row("Process start to all Ready", "%s", watch.describe(users));
      bill.report(users + newcomers.count(), newcomers.count());
    }
  }

  void sparse() {
    heading("%d resources on a server of %d accounts", SPARSE_RESOURCES, SPARSE_ACCOUNTS);
    try (Rig rig = new Rig()) {
      rig.seeds().accounts(SPARSE_ACCOUNTS);
      rig.createUsers(SPARSE_RESOURCES);
      rig.operator.start();
      rig.await(() -> rig.lastSweep() > 0 && rig.synced() >= SPARSE_RESOURCES);
      Metrics first = rig.operator.metrics();
      String[] list = {"endpoint", "/_synapse/admin/v2/users"};
      row(
          "The first sweep",
          "%.0f list pages in %.2f s",
          first.sum(Rig.REQUESTS, list),
          first.sum("matrixops_synapse_requests_seconds_sum", list));
      quietSweep(rig, SPARSE_RESOURCES);
      row("Peak RSS", "%.0f MiB", rig.peakRssMib());
    }
  }

  /** A tenth as many, each in ten rooms. */
  void rooms() {
    try (Rig rig = new Rig()) {
      new RoomImport(rig, users / 10).run();
    }
  }

  /** The same through groups and MatrixRooms. */
  void groups() {
    try (Rig rig = new Rig();
        Rig bare = new Rig()) {
      new GroupImport(rig, bare, users / 10).run();
    }
  }

  /** The usual people, from a MatrixDirectory. */
  void directory() {
    try (Rig rig = new Rig();
        OpenLdap ldap = OpenLdap.start()) {
      new DirectoryReads(rig, ldap, users).run();
    }
  }

  /** Ten times as many accounts, put straight into PostgreSQL, for the list command. */
  void list() {
    heading("The list command on %d accounts", users * 10);
    try (Rig rig = new Rig()) {
      new Listing(rig).run(users * 10);
    }
  }

  /** An estate that is Ready already, as its import would take too long. */
  void seeded() {
    heading("%d users, seeded into PostgreSQL and etcd", users);
    try (Rig rig = new Rig()) {
      rig.seeds().accounts(users);
      rig.seeds().readyUsers(users, Shape.NAMED);
      try (Newcomers newcomers = new Newcomers(rig)) {
        restart(rig, newcomers);
        liveWith(rig, newcomers);
      }
    }
  }

  private void importAndRest(Shape shape) {
    try (Rig rig = new Rig(shape.setup())) {
      race(rig, users, shape);
      Rest.measure(rig, 1);
    }
  }

  private static void race(Rig rig, int users, Shape shape) {
    heading("%d %s, beside a floor with %d threads", users, shape.words, Floor.THREADS);
    try (Rig bare = new Rig(shape.setup())) {
      new Race(rig, bare, users).run(shape);
    }
  }

  private static void addUntilReady(Rig rig, Newcomers newcomers, int resources) {
    row(
        "One more user Ready, beside the backlog",
        "%s",
        newcomers.measure(
            BETWEEN_NEWCOMERS, count -> rig.synced() >= resources + newcomers.count()));
  }

  private void liveWith(Rig rig, Newcomers newcomers) {
    row(
        "One more user Ready, at rest",
        "%s",
        newcomers.measure(Duration.ofMillis(50), count -> count == SAMPLES));
    quietSweep(rig, users);
    // A sweep has just ended, which is the worst moment.
    SynapseAdmin admin = new SynapseAdmin(rig.synapse);
    String id = rig.synapse.userId(Rig.name(users / 2));
    admin.putAccount(id, "displayname: Drifted");
    row(
        "Drift repaired, sweeping every 30 s",
        "%.1f s",
        seconds(
            () ->
                rig.await(
                    () -> !admin.account(id).path("displayname").asText().equals("Drifted"))));
    // The Event ends the repair. What is counted next must not include its writes.
    rig.await(() -> rig.hasEvent("DriftCorrected"));
    row("Peak RSS since the start", "%.0f MiB", rig.peakRssMib());
  }

  static void quietSweep(Rig rig, int users) {
    Metrics before = rig.awaitSweep();
    long writes = rig.kubernetesWrites();
    Metrics after = rig.awaitSweep();
    double requests = after.sum(Rig.REQUESTS) - before.sum(Rig.REQUESTS);
    String spent = "matrixops_synapse_requests_seconds_sum";
    row(
        "A sweep that finds nothing",
        "%.0f requests (%.4f per user, %.0f single reads) in %.2f s",
        requests,
        requests / users,
        Rig.singleReads(after) - Rig.singleReads(before),
        after.sum(spent) - before.sum(spent));
    row(
        "Its writes",
        "%.0f to Synapse, %d to Kubernetes",
        Rig.synapseWrites(after) - Rig.synapseWrites(before),
        rig.kubernetesWrites() - writes);
  }

  /** Twice: left alone to count what it does, and with newcomers from the moment it is ready. */
  private static void restart(Rig rig, Newcomers newcomers) {
    long writes = rig.kubernetesWrites();
    row("Start to /readyz", "%.1f s", seconds(rig::restartOperator));
    rig.await(() -> rig.lastSweep() > 0);
    Metrics metrics = rig.awaitSweep();
    row(
        "Start, through two sweeps",
        "%.0f single reads, %.0f writes to Synapse, %d to Kubernetes",
        Rig.singleReads(metrics),
        Rig.synapseWrites(metrics),
        rig.kubernetesWrites() - writes);
    rig.restartOperator();
    row(
        "One more user Ready, just after /readyz",
        "%s",
        newcomers.measure(Duration.ofMillis(10), count -> count == SAMPLES));
    row("Peak RSS after a restart", "%.0f MiB", rig.peakRssMib());
  }

  private static void createMixed(Rig rig, int number) {
    String name = Rig.name(number);
    Map<String, Object> spec = Shape.PERSON.spec(name);
    if (number % 10 == 0) {
      spec.put("accessToken", Map.of("secretName", name + "-token"));
      rig.create(
          "UserRatelimit",
          name,
          Map.of("userId", name, "messagesPerSecond", 10, "burstCount", 50),
          Map.of());
    }
    rig.create("MatrixUser", name, spec, Map.of());
  }
}
