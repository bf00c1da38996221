package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.row;

import dev.matrixops.stack.RealMas;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/**
 * Times an import against the floor, from the start of the process. The speed of a shared machine
 * drifts by a third within minutes, so the two take turns and meet the same: the floor has servers
 * of its own, and catches up while the operator is frozen.
 */
final class Race {
  /** Short enough that no request times out while the operator waits for its next turn. */
  private static final Duration TURN = Duration.ofSeconds(8);

  private static final Duration AT_THE_FINISH = Duration.ofMillis(500);

  /** About what Synapse needs for the requests that it has when the operator is frozen. */
  private static final Duration IN_FLIGHT = Duration.ofMillis(50);

  private final Rig rig;
  private final Rig bare;
  private final int users;
  private final Stopwatch operator = new Stopwatch();
  private final Stopwatch floor = new Stopwatch();
  private IntSupplier progress;
  private boolean started;
  private int ready;

  Race(Rig rig, Rig bare, int users) {
    this.rig = rig;
    this.bare = bare;
    this.users = users;
    this.progress = () -> (int) rig.synced();
  }

  void run(Shape shape) {
    bare.createUsers(users, shape::spec);
    rig.createUsers(users, shape::spec);
    Bill bill = new Bill(rig);
    Floor client = new Floor(bare, shape);
    alternate(client::provision);
    bill.report(users, 0);
  }

  /** For other work than users, which an operator that is running has just been given. */
  void run(IntSupplier done, BiConsumer<Integer, Integer> catchUp) {
    progress = done;
    started = true;
    alternate(catchUp);
  }

  private void alternate(BiConsumer<Integer, Integer> catchUp) {
    Stream.of(rig, bare).forEach(either -> signalMas(either, "STOP"));
    while (ready < users) {
      int before = ready;
      timeTurn(operator, rig, this::takeTurn);
      timeTurn(floor, bare, () -> catchUp.accept(before, ready));
    }
    rig.operator.signal("CONT");
    signalMas(rig, "CONT");
    row("The floor", "%s", floor.describe(users));
    row("  CPU per user, in ms", "%s", floor.cpuPer(users));
    row("Process start to all Ready", "%s", operator.describe(users));
    row("  CPU per user, in ms", "%s", operator.cpuPer(users));
    row("The operator against the floor", "%.2f times", operator.seconds() / floor.seconds());
  }

  /**
   * MAS's background jobs belong to the turn that caused them, and the last turn waits for them.
   */
  private void timeTurn(Stopwatch watch, Rig servers, Runnable turn) {
    signalMas(servers, "CONT");
    watch.time(turn);
    if (ready >= users) {
      servers.mas.ifPresent(mas -> watch.time(() -> awaitJobs(mas)));
    }
    signalMas(servers, "STOP");
  }

  private static void awaitJobs(RealMas mas) {
    Wait.atMost(Duration.ofHours(1)).pollInterval(AT_THE_FINISH).until(() -> mas.openJobs() == 0);
  }

  private static void signalMas(Rig servers, String signal) {
    servers.mas.ifPresent(mas -> mas.signal(signal));
  }

  /** The operator runs only while its clock does, and so does what it has set in motion. */
  private void takeTurn() {
    if (started) {
      rig.operator.signal("CONT");
    } else {
      started = true;
      rig.operator.start();
    }
    letItWork();
    rig.operator.signal("STOP");
    Wait.atMost(TURN).pollDelay(IN_FLIGHT).until(() -> true);
  }

  /** A scrape costs the operator time, so there are few until the finish is near. */
  private void letItWork() {
    long end = System.nanoTime() + TURN.toNanos();
    boolean near =
        ready == 0 || (users - ready) * operator.seconds() / ready < 2 * TURN.toSeconds();
    Duration pause = near ? AT_THE_FINISH : TURN;
    Wait.atMost(Duration.ofMinutes(1))
        .pollDelay(pause)
        .pollInterval(pause)
        .until(
            () -> {
              ready = progress.getAsInt();
              return ready >= users || System.nanoTime() - end >= 0;
            });
  }
}
