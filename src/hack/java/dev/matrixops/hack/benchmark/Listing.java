package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.row;

import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.OperatorProcess;

/** Runs the list command in a heap that could not hold all of its accounts. */
record Listing(Rig rig) {
  private static final String HEAP = "-Xmx48m";

  void run(int accounts) {
    rig.postgres.sql(
        "INSERT INTO users (name, creation_ts) SELECT '@user-' || n || ':%s', 1000 FROM generate_series(1, %d) n"
            .formatted(rig.synapse.serverName(), accounts));
    try (FaultProxy proxy = FaultProxy.to(rig.synapse.url())) {
      Command list =
          OperatorProcess.jar("list", "--url", proxy.url(), "-o", "csv")
              .env("SYNAPSE_ADMIN_TOKEN", rig.synapse.admin().token())
              .env("JAVA_TOOL_OPTIONS", HEAP)
              .env("NO_PROXY", Loopback.HOST);
      double seconds =
          Report.seconds(
              () -> row("Rows, under " + HEAP, "%d", list.run().orFail().lines().count() - 1));
      row("Requests", "%d in %.1f s", proxy.calls().size(), seconds);
    }
  }
}
