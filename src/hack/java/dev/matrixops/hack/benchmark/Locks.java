package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.percentile;
import static dev.matrixops.hack.benchmark.Report.row;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Times locks on an idle server, and then during an import while one room's state and all media
 * hang. One client writes every resource, so they all have the same author.
 */
final class Locks implements AutoCloseable {
  private static final int WARM_UP = 20;
  private static final int MOST_SAMPLES = 200;
  private static final int ONE_LEAVER_IN = 4;
  private static final int ONE_IMPORTED_IN = 50;
  private static final Duration IDLE_PAUSE = Duration.ofMillis(200);
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** Somewhat less than an import takes for each user, so that the samples span most of it. */
  private static final Duration PER_IMPORTED_USER = Duration.ofMillis(20);

  private static final String ACCOUNTS = "/_synapse/admin/v2/users/";
  private static final String PNG =
      "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";

  private final int users;
  private final int samples;
  private final Rig rig;
  private final Map<String, LockTimer> timersByPath = new ConcurrentHashMap<>();
  private FaultProxy proxy;

  Locks(int users) {
    this.users = users;
    this.samples = Math.min(MOST_SAMPLES, users / 10);
    this.rig =
        new Rig(
            SynapseSetup.standard(),
            url -> {
              proxy = FaultProxy.to(url);
              return proxy.url();
            });
  }

  void run() {
    String room = RoomImport.manageRooms(rig, 1).get(0);
    createLeavers(WARM_UP + 2 * samples);
    proxy.always(
        call -> timersByPath.containsKey(call.path()),
        exchange -> timersByPath.get(exchange.call().path()).forward(exchange));
    awaitLocked(lock(WARM_UP, IDLE_PAUSE, () -> false));
    List<LockTimer> idle = awaitLocked(lock(samples, IDLE_PAUSE, () -> false));

    Rule state = proxy.always(call -> call.path().contains(room + "/state"), Fault.hang());
    Rule media = proxy.always(call -> call.path().contains("/media"), Fault.hang());
    Rule created = proxy.always(Call.to("PUT", ACCOUNTS + "@user-"), Fault.none());
    var applied = CompletableFuture.runAsync(() -> rig.createUsers(users, this::importedSpec));
    Duration pause = PER_IMPORTED_USER.multipliedBy(users).dividedBy(samples);
    List<LockTimer> busy = lock(samples, pause, () -> created.hits() >= users);
    row("Accounts imported by the last lock", "%d of %d", created.hits(), users);
    awaitLocked(busy);
    applied.join();

    row("Requests that hung", "%d for the room, %d for media", state.hits(), media.hits());
    report(idle, busy);
    if (state.hits() == 0 || media.hits() == 0) {
      throw new StackFailure("The room or the media never hung. Import more users.");
    }
  }

  /** Returns when the users who will be locked are Ready. */
  private void createLeavers(int count) {
    String logo = "{apiVersion: v1, kind: ConfigMap, metadata: {name: logo}, binaryData: {a: %s}}";
    rig.cluster
        .kubectl("create", "-n", Rig.NAMESPACE, "-f", "-")
        .input(Json.of(logo.formatted(PNG)).toString())
        .run()
        .orFail();
    Rig.inParallel(
        4,
        count,
        number -> {
          String name = "leaver-" + number;
          boolean both = hasRoomAndAvatar(name);
          rig.create("MatrixUser", name, spec(name, both, both), Map.of());
        });
    rig.operator.start();
    rig.await(() -> rig.synced() >= count);
  }

  private static boolean hasRoomAndAvatar(String leaver) {
    return number(leaver) % ONE_LEAVER_IN == 0;
  }

  private Map<String, Object> importedSpec(String name) {
    int rest = number(name) % ONE_IMPORTED_IN;
    return spec(name, rest == 1, rest == 2);
  }

  private Map<String, Object> spec(String name, boolean room, boolean avatar) {
    Map<String, Object> spec = new HashMap<>(Rig.plainSpec(name));
    if (room) {
      spec.put("rooms", List.of(Map.of("room", "#room-0:" + rig.synapse.serverName())));
    }
    if (avatar) {
      spec.put("avatar", Map.of("configMapRef", Map.of("name", "logo", "key", "a")));
    }
    return spec;
  }

  private static int number(String name) {
    return Integer.parseInt(name.replaceAll("\\D", ""));
  }

  /** No lock waits for the one before it, or a stall would count as a single slow sample. */
  private List<LockTimer> lock(int count, Duration pause, BooleanSupplier enough) {
    List<LockTimer> timers = new ArrayList<>();
    Wait.atMost(Duration.ofHours(2))
        .pollDelay(pause)
        .pollInterval(pause)
        .until(() -> timers.add(lockNext()) && (timers.size() == count || enough.getAsBoolean()));
    return timers;
  }

  private LockTimer lockNext() {
    // The proxy's record of requests would fill this process's heap, and its pauses would count.
    proxy.forget();
    String name = "leaver-" + (timersByPath.size() + 1);
    var resource = rig.all("MatrixUser").resource(Rig.stub("MatrixUser", name));
    LockTimer timer = new LockTimer(name);
    timersByPath.put(ACCOUNTS + rig.synapse.userId(name), timer);
    resource.patch(PatchContext.of(PatchType.JSON_MERGE), "{\"spec\": {\"locked\": true}}");
    timer.noteAccepted();
    return timer;
  }

  /** A lock that has not come when the patience ends counts as infinitely slow. */
  private List<LockTimer> awaitLocked(List<LockTimer> timers) {
    Instant end = Instant.now().plus(PATIENCE);
    rig.await(() -> timers.stream().allMatch(LockTimer::isLocked) || Instant.now().isAfter(end));
    SynapseAdmin admin = new SynapseAdmin(rig.synapse);
    for (LockTimer timer : timers) {
      String id = rig.synapse.userId(timer.name());
      if (timer.isLocked() && !admin.account(id).path("locked").asBoolean()) {
        throw new StackFailure(id + " was counted as locked, but is not.");
      }
    }
    return timers;
  }

  private static void report(List<LockTimer> idle, List<LockTimer> busy) {
    long open = busy.stream().filter(timer -> !timer.isLocked()).count();
    row(
        "Locks",
        "%d idle, %d during the import, of which %d never came",
        idle.size(),
        busy.size(),
        open);
    row("In ms, as p50 / p99", "%17s %17s %17s", "idle", "during the import", "ratio");
    compare("From the apply to the lock", idle, busy, LockTimer::total);
    compare("  to the first request for the account", idle, busy, LockTimer::untilFirstRequest);
    compare("    until Kubernetes answered the apply", idle, busy, LockTimer::untilAccepted);
    compare("  from there to the lock", idle, busy, LockTimer::afterFirstRequest);
    compare("    waiting for Synapse", idle, busy, LockTimer::inSynapse);
    Predicate<LockTimer> both = timer -> hasRoomAndAvatar(timer.name());
    compare(
        "Only accounts with the room and an avatar",
        idle.stream().filter(both).toList(),
        busy.stream().filter(both).toList(),
        LockTimer::total);
  }

  private static void compare(
      String name, List<LockTimer> idle, List<LockTimer> busy, ToDoubleFunction<LockTimer> part) {
    if (idle.isEmpty() || busy.isEmpty()) {
      return;
    }
    List<Double> before = idle.stream().map(part::applyAsDouble).toList();
    List<Double> during = busy.stream().map(part::applyAsDouble).toList();
    row(
        name,
        "%7.0f / %7.0f %7.0f / %7.0f %7.1f / %7.1f",
        percentile(before, 50),
        percentile(before, 99),
        percentile(during, 50),
        percentile(during, 99),
        percentile(during, 50) / percentile(before, 50),
        percentile(during, 99) / percentile(before, 99));
  }

  @Override
  public void close() {
    rig.close();
    proxy.close();
  }
}
