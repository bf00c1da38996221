package dev.matrixops.hack.benchmark;

import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.client.Watch;
import io.fabric8.kubernetes.client.Watcher;
import io.fabric8.kubernetes.client.WatcherException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Adds one MatrixUser at a time to the same namespace as all others, and times it until it is
 * Ready.
 */
final class Newcomers implements AutoCloseable {
  private static final Map<String, String> LABEL = Map.of("newcomer", "true");

  private final Rig rig;
  private final Watch watch;
  private final Map<String, CompletableFuture<Void>> ready = new ConcurrentHashMap<>();

  Newcomers(Rig rig) {
    this.rig = rig;
    this.watch = rig.all("MatrixUser").withLabels(LABEL).watch(new ReadyWatcher());
  }

  int count() {
    return ready.size();
  }

  /** Adds newcomers, this far apart, until {@code enough} holds, and describes their times. */
  String measure(Duration pause, Predicate<Integer> enough) {
    List<Double> times = new ArrayList<>();
    Wait.atMost(Duration.ofHours(2))
        .pollInterval(pause)
        .until(() -> times.add(addOne()) && enough.test(times.size()));
    return describe(times);
  }

  private static String describe(List<Double> seconds) {
    return String.format(
        Locale.ROOT,
        "median %.2f s, p99 %.2f s, max %.2f s (%d samples)",
        Report.percentile(seconds, 50),
        Report.percentile(seconds, 99),
        Report.percentile(seconds, 100),
        seconds.size());
  }

  private double addOne() {
    String name = "newcomer-" + ready.size();
    CompletableFuture<Void> done = new CompletableFuture<>();
    ready.put(name, done);
    return Report.seconds(
        () -> {
          rig.create("MatrixUser", name, Rig.plainSpec(name), LABEL);
          done.orTimeout(10, TimeUnit.MINUTES).join();
        });
  }

  @Override
  public void close() {
    watch.close();
  }

  private final class ReadyWatcher implements Watcher<GenericKubernetesResource> {
    @Override
    public void eventReceived(Action action, GenericKubernetesResource user) {
      if (action != Action.BOOKMARK
          && Json.of(user).at("/status/conditions/0/reason").asText().equals("Synced")) {
        ready.get(user.getMetadata().getName()).complete(null);
      }
    }

    @Override
    public void onClose(WatcherException cause) {
      ready.values().forEach(waiting -> waiting.completeExceptionally(cause));
    }
  }
}
