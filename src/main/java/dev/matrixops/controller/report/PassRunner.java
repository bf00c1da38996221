package dev.matrixops.controller.report;

import dev.matrixops.api.MatrixResource;
import dev.matrixops.cluster.Events;
import dev.matrixops.cluster.ResourceCache;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.controller.schedule.History;
import dev.matrixops.controller.schedule.Scheduler;
import dev.matrixops.queue.Backoff;
import dev.matrixops.telemetry.Metrics;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frames each pass of every kind: whatever goes wrong in it, it is accounted for and tried again.
 */
public final class PassRunner {
  private static final Logger LOG = LoggerFactory.getLogger(PassRunner.class);
  private static final Backoff AFTER_ERROR =
      new Backoff(Duration.ofMillis(250), Duration.ofSeconds(30));

  /** A conflict or a restart of the API server is routine, and worth a line only when it lasts. */
  private static final int QUIET_FAILURES = 5;

  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(5);

  private final KubernetesClient client;
  private final Scheduler scheduler;
  private final Reporter reporter;
  private final Clock clock;
  private final Map<String, Instant> warned = new HashMap<>();

  public PassRunner(KubernetesClient client, Scheduler scheduler, Metrics metrics, Clock clock) {
    this.client = client;
    this.scheduler = scheduler;
    this.reporter = new Reporter(new Events(client, clock), metrics, clock);
    this.clock = clock;
  }

  /** {@code work} returns the outcome that it reported, if it had anything to report. */
  public <R extends MatrixResource> void run(
      ResourceCache<R> cache, R resource, Function<Pass<R>, Optional<Outcome>> work) {
    Pass<R> pass =
        new Pass<>(
            new StatusRecord<>(client, cache, resource),
            scheduler.history(resource),
            reporter,
            scheduler,
            clock);
    try {
      Optional<Outcome> outcome = work.apply(pass);
      if (outcome.isPresent() || resource.isMarkedForDeletion()) {
        reporter.close(
            pass,
            outcome
                .map(ended -> ended.reason().state().name().toLowerCase(Locale.ROOT))
                .orElse("deleted"));
      } else {
        reporter.recordEvents(pass);
      }
    } catch (RuntimeException e) {
      salvage(pass);
      int failures = pass.history.failed();
      scheduler.wakeAt(resource, Optional.of(clock.instant().plus(AFTER_ERROR.after(failures))));
      if (e instanceof KubernetesClientException kubernetes) {
        // Its message and causes may quote a Secret.
        (failures >= QUIET_FAILURES && mayWarn(resource) ? LOG.atWarn() : LOG.atDebug())
            .addKeyValue("resource", Reporter.label(resource))
            .addKeyValue("status", kubernetes.getCode() > 0 ? kubernetes.getCode() : "none")
            .log("A request to Kubernetes failed, and is retried");
      } else {
        LOG.atError()
            .setCause(e)
            .addKeyValue("resource", Reporter.label(resource))
            .log("A pass failed unexpectedly, and is retried");
      }
      reporter.close(pass, "error");
    }
  }

  /** For a resource that is gone: it has no status to report in, and gets no other pass. */
  public <R extends MatrixResource> void runLast(
      ResourceCache<R> cache, R last, Consumer<Pass<R>> work) {
    Instant now = clock.instant();
    // As a deletion that waited would be marked, so that the writes are not taken for repairs.
    last.getMetadata().setDeletionTimestamp(now.toString());
    last.getMetadata().setGeneration(last.generation() + 1);
    Pass<R> pass =
        new Pass<>(
            new StatusRecord<>(client, cache, last), History.blank(), reporter, scheduler, clock);
    pass.record.markGone();
    try {
      work.accept(pass);
    } catch (RuntimeException e) {
      LOG.atError()
          .setCause(e)
          .addKeyValue("resource", Reporter.label(last))
          .log("The deletion policy of a resource that is gone failed unexpectedly");
    }
    reporter.close(pass, "deleted");
  }

  /** Call this every few seconds. It records the Events that a bulk import has held back. */
  public void summarise() {
    reporter.summarise();
  }

  private static void salvage(Pass<?> pass) {
    try {
      pass.record.salvage();
    } catch (RuntimeException e) {
      LOG.debug("What a failed pass had learnt about {} is lost", Reporter.label(pass.resource()));
    }
  }

  /** What refuses one resource, be it an outage, a role or a webhook, refuses its neighbours. */
  private synchronized boolean mayWarn(MatrixResource resource) {
    Instant now = clock.instant();
    warned.values().removeIf(last -> last.plus(BETWEEN_WARNINGS).isBefore(now));
    return warned.putIfAbsent(resource.getMetadata().getNamespace(), now) == null;
  }
}
