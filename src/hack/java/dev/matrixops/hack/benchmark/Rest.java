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

  static void measure(Rig rig, int minutes) {
    settle(rig);
    for (int minute = 0; minute < minutes; minute++) {
      measure(rig, MINUTE);
    }
  }

  /** Starts a new process, which has no first checks to catch up with or to put off. */
  static void settle(Rig rig) {
    rig.restartOperator();
    rig.awaitSweep();
    rig.awaitSweep();
  }

  /** A scrape costs the operator time, so there is one at each end and none in between. */
  static void measure(Rig rig, Duration span) {
    Metrics before = rig.operator.metrics();
    long writes = rig.kubernetesWrites();
    double cpu = rig.operatorCpuSeconds();
    double time =
        seconds(() -> Wait.atMost(span.multipliedBy(2)).pollDelay(span).until(() -> true));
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
