package dev.matrixops.hack.pod;

import dev.matrixops.deploy.FirstBot;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Synapse;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Declares a new user five times a second, and times each until its account exists. */
final class Load {
  private static final Duration BETWEEN = Duration.ofMillis(200);

  private final Cluster cluster;
  private final Synapse synapse;
  private final Map<String, Instant> pending = new LinkedHashMap<>();
  private int count;
  private Duration longest = Duration.ZERO;

  Load(Cluster cluster, Synapse synapse) {
    this.cluster = cluster;
    this.synapse = synapse;
  }

  /** Returns when the work has ended and every account exists. */
  void during(Runnable work) {
    CompletableFuture<Void> running = CompletableFuture.runAsync(work);
    Wait.atMost(Duration.ofMinutes(20))
        .alias("an account for each user that was declared during the rollout")
        .pollInterval(BETWEEN)
        .until(
            () -> {
              if (!running.isDone()) {
                declare("newcomer-" + ++count);
              }
              collect();
              return running.isDone() && pending.isEmpty();
            });
    running.join();
  }

  int count() {
    return count;
  }

  Duration longestWait() {
    return longest;
  }

  private void declare(String name) {
    String manifest =
        """
        apiVersion: matrixops.dev/v1alpha1
        kind: MatrixUser
        metadata: {name: %1$s, namespace: %2$s}
        spec: {userId: %1$s, displayName: Newcomer}
        """;
    cluster.client().resource(manifest.formatted(name, FirstBot.NAMESPACE)).create();
    pending.put(name, Instant.now());
  }

  /** It stops at the oldest that is missing, so that asking does not become the load. */
  private void collect() {
    for (String name : List.copyOf(pending.keySet())) {
      if (!synapse.admin().get("/_synapse/admin/v2/users/" + synapse.userId(name)).isOk()) {
        return;
      }
      Duration waited = Duration.between(pending.remove(name), Instant.now());
      longest = waited.compareTo(longest) > 0 ? waited : longest;
    }
  }
}
