package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.row;
import static dev.matrixops.hack.benchmark.Report.seconds;

import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.Wait;
import java.time.Duration;

/** What the operator costs while nothing changes. */
final class Rest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private Rest() {}

  /** Starts a new process, which has no first checks to catch up with or to put off. */
  static void measure(Rig rig, int minutes) {
    rig.restartOperator();
    rig.awaitSweep();
    rig.awaitSweep();
    for (int minute = 0; minute < minutes; minute++) {
      measureMinute(rig);
    }
  }

  /** A scrape costs the operator time, so there is one at each end and none in between. */
  private static void measureMinute(Rig rig) {
    Metrics before = rig.operator.metrics();
    long writes = rig.kubernetesWrites();
    double cpu = rig.operatorCpuSeconds();
    double time =
        seconds(() -> Wait.atMost(MINUTE.multipliedBy(2)).pollDelay(MINUTE).until(() -> true));
    Metrics after = rig.operator.metrics();
    row(
        "At rest",
        "%.1f requests a second; %.1f%% of a core; %.0f writes to Synapse, %d to Kubernetes; peak"
            + " RSS %.0f MiB",
        (after.sum(Rig.REQUESTS) - before.sum(Rig.REQUESTS)) / time,
        100 * (rig.operatorCpuSeconds() - cpu) / time,
        Rig.synapseWrites(after) - Rig.synapseWrites(before),
        rig.kubernetesWrites() - writes,
        rig.peakRssMib());
  }
}
