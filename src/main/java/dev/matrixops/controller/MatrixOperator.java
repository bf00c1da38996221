package dev.matrixops.controller;

import dev.matrixops.cluster.Clients;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.Tenure;
import dev.matrixops.controller.account.AccountLoops;
import dev.matrixops.controller.directory.DirectoryLoop;
import dev.matrixops.controller.homeserver.HomeserverLoop;
import dev.matrixops.controller.homeserver.RemovalBrake;
import dev.matrixops.controller.matrixroom.MatrixRoomLoop;
import dev.matrixops.controller.report.PassRunner;
import dev.matrixops.controller.resources.Resources;
import dev.matrixops.controller.rooms.RoomWork;
import dev.matrixops.controller.schedule.Kind;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.controller.watch.Watches;
import dev.matrixops.queue.KeyLocks;
import dev.matrixops.telemetry.Metrics;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running operator, and the one place where its parts are wired together. */
public final class MatrixOperator {
  private static final Logger LOG = LoggerFactory.getLogger(MatrixOperator.class);
  private static final Duration LAST_EVENTS = Duration.ofSeconds(3);

  private final Metrics metrics = new Metrics();
  private final ScheduledThreadPoolExecutor alarms = new ScheduledThreadPoolExecutor(1);

  /** The scheduler bounds what runs, for each homeserver apart. The SDK shuts them down. */
  private final ExecutorService workers = Executors.newCachedThreadPool();

  /** One thread for each chore, so that one that hangs delays no other. */
  private final ScheduledExecutorService chores = Executors.newScheduledThreadPool(7);

  private final KubernetesClient requests;
  private final Resources resources;
  private final Scheduler scheduler;
  private final PassRunner runner;
  private final RoomWork rooms;
  private final AccountLoops accounts;
  private final List<Kind<?>> kinds = new ArrayList<>();
  private final Watches watches;
  private volatile boolean watching;

  /** Sends nothing yet. {@code watched} is empty for all namespaces. */
  public MatrixOperator(KubernetesClient client, Set<String> watched, Tenure tenure, Clock clock) {
    alarms.setRemoveOnCancelPolicy(true);
    requests = Clients.blocking(client, tenure::check);
    resources = new Resources(client, watched);
    scheduler = new Scheduler(resources, alarms, workers, clock);
    runner = new PassRunner(requests, scheduler, metrics, clock);
    var homeservers =
        new HomeserverLoop(
            resources, scheduler, runner, new Secrets(requests), metrics, tenure, clock);
    rooms = new RoomWork(resources, scheduler, homeservers.connections(), workers, clock);
    var brake = new RemovalBrake(requests, resources, new KeyLocks(), clock);
    accounts =
        new AccountLoops(
            requests,
            resources,
            scheduler,
            runner,
            homeservers.connections(),
            rooms,
            brake,
            workers,
            clock);
    kinds.addAll(accounts.kinds());
    kinds.add(
        new MatrixRoomLoop(
                requests, resources, scheduler, runner, homeservers, brake, metrics, clock)
            .kind());
    kinds.add(
        new DirectoryLoop(
                requests,
                resources,
                scheduler,
                runner,
                homeservers.connections(),
                brake,
                metrics,
                clock)
            .kind());
    kinds.add(homeservers.kind());
    watches = new Watches(client, watched, resources, scheduler, workers, kinds);
  }

  /** Fills the caches and keeps them current. This is all that a standby does. */
  public void watch() {
    watches.start();
    repeat(Duration.ofSeconds(5), resources.namespaces::poll);
    watching = true;
  }

  /** Starts to reconcile. */
  public void lead() {
    watches.lead();
    repeat(Duration.ofSeconds(1), scheduler::repeatOffers);
    repeat(Duration.ofSeconds(1), accounts::runBatchChecks);
    repeat(Duration.ofSeconds(3), accounts::releaseOrphans);
    repeat(Duration.ofSeconds(5), runner::summarise);
    repeat(Duration.ofMillis(250), rooms::writeLevels);
    repeat(Duration.ofMillis(250), scheduler::callWaiting);
  }

  public boolean isReady() {
    return watching && isLive();
  }

  /** False once a watch has ended for good, which only a restart mends. */
  public boolean isLive() {
    return watches.areAlive();
  }

  /** The metrics in Prometheus's text format. A standby has only those of the JVM. */
  public String metrics() {
    if (scheduler.isActive()) {
      kinds.forEach(kind -> metrics.resources(kind.name(), kind.cache().all()));
    }
    return metrics.scrape();
  }

  /** Begins no more passes, and returns whether those under way ended in time. */
  public boolean drain(Duration patience) throws InterruptedException {
    watching = false;
    chores.shutdown();
    long start = System.nanoTime();
    boolean ended =
        scheduler.drain(patience) && rooms.drain(patience.minusNanos(System.nanoTime() - start));
    try {
      workers.submit(runner::summarise).get(LAST_EVENTS.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("The last Events of an import were not recorded");
    }
    return ended;
  }

  /** Ends the watches and threads. */
  public void close() {
    watches.close();
    requests.close();
    chores.shutdownNow();
    alarms.shutdownNow();
  }

  private void repeat(Duration pause, Runnable chore) {
    Runnable guarded =
        () -> {
          try {
            chore.run();
          } catch (RuntimeException e) {
            LOG.error("A chore failed unexpectedly, and is repeated", e);
          }
        };
    var unused =
        chores.scheduleWithFixedDelay(
            guarded, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
  }
}
