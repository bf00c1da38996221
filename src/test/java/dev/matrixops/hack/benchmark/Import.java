package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.row;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Starts the operator on resources that are all new, and times it until they are Ready. */
final class Import {
  /** Short enough that no request times out while the operator waits for its next turn. */
  private static final Duration TURN = Duration.ofSeconds(8);

  private static final Duration BETWEEN_NEWCOMERS = Duration.ofSeconds(1);

  private final Rig rig;
  private final Newcomers newcomers;
  private final int users;
  private final int resources;
  private final long writesBefore;
  private final List<Double> latencies = new ArrayList<>();
  private double seconds;
  private int ready;

  Import(Rig rig, Newcomers newcomers, int users, int resources) {
    this.rig = rig;
    this.newcomers = newcomers;
    this.users = users;
    this.resources = resources;
    this.writesBefore = rig.kubernetesWrites();
  }

  void run() {
    seconds += Report.seconds(rig.operator::start);
    while (ready < resources) {
      takeTurn();
    }
    report();
  }

  /**
   * Takes turns with the floor, which has servers of its own and catches up while the operator is
   * frozen. The speed of a shared machine drifts by a third within minutes; this way both meet the
   * same.
   */
  void runBeside(Rig bare) {
    double floor = 0;
    seconds += Report.seconds(rig.operator::start);
    while (ready < resources) {
      int before = ready;
      takeTurn();
      rig.operator.signal("STOP");
      floor += Baselines.floor(bare, before, ready);
      rig.operator.signal("CONT");
    }
    row("The floor", "%.1f s, %.1f ms per user", floor, floor * 1000 / users);
    row("The operator against the floor", "%.2f times", seconds / floor);
    report();
  }

  private void takeTurn() {
    long end = System.nanoTime() + TURN.toNanos();
    Predicate<Integer> over =
        any -> {
          ready = Math.max(ready, (int) rig.synced() - newcomers.count());
          return ready >= resources || System.nanoTime() - end > 0;
        };
    seconds += Report.seconds(() -> latencies.addAll(newcomers.add(BETWEEN_NEWCOMERS, over)));
  }

  private void report() {
    int created = users + newcomers.count();
    row("Process start to all Ready", "%.1f s, %.1f ms per user", seconds, seconds * 1000 / users);
    row(
        "Synapse requests per new user",
        "%.3f",
        rig.operator.metrics().sum(Rig.REQUESTS) / created);
    row(
        "Kubernetes writes per new user",
        "%.3f",
        (rig.kubernetesWrites() - writesBefore - newcomers.count()) / (double) created);
    row("One more user Ready, during the import", "%s", Newcomers.describe(latencies));
    row("The operator's CPU time", "%.1f s", rig.operatorCpuSeconds());
    row("Peak RSS", "%.0f MiB", rig.peakRssMib());
  }
}
