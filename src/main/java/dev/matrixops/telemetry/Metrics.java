package dev.matrixops.telemetry;

import dev.matrixops.account.Field;
import dev.matrixops.api.Condition;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.synapse.Exchange;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operator's metrics. None has a label that grows with the number of users. */
public final class Metrics {
  private static final String HOMESERVER = "homeserver";
  private static final String DIRECTORY = "directory";
  private static final Duration[] BUCKETS =
      Stream.of(5, 25, 100, 250, 1000, 5000, 30_000)
          .map(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<Series, AtomicLong> gauges = new ConcurrentHashMap<>();
  private final Map<RequestKind, Timer> requests = new ConcurrentHashMap<>();

  private record Series(String name, Tags tags) {}

  /** Finds a timer at a fraction of the registry's cost. */
  private record RequestKind(Name homeserver, String method, String endpoint, String status) {}

  public Metrics() {
    // Prometheus's naming rules reserve this one's suffix for histograms.
    registry.config().meterFilter(MeterFilter.denyNameStartsWith("jvm.buffer.count"));
    Stream.of(
            new JvmMemoryMetrics(), new JvmGcMetrics(), new JvmThreadMetrics(), new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  /** Counts all resources of a kind by their Ready reason. */
  public void resources(String kind, Stream<? extends MatrixResource> all) {
    Map<String, Long> counts =
        all.collect(
            Collectors.groupingBy(
                resource ->
                    resource
                        .status()
                        .ready()
                        .map(Condition::reason)
                        .orElse(Reason.PROGRESSING.text()),
                Collectors.counting()));
    for (Reason reason : Reason.values()) {
      gauge(
              "matrixops.resources",
              "Resources by the reason of their Ready condition.",
              Tags.of("kind", kind, "reason", reason.text()))
          .set(counts.getOrDefault(reason.text(), 0L));
    }
  }

  /** Counts a difference that somebody else caused. */
  public void drift(Name homeserver, Field field, boolean corrected) {
    driftCounter(homeserver, field, corrected).increment();
  }

  private Counter driftCounter(Name homeserver, Field field, boolean corrected) {
    return Counter.builder("matrixops.drift")
        .description("Differences that somebody else caused.")
        .tags(
            HOMESERVER,
            homeserver.toString(),
            "field",
            field.toString(),
            "action",
            corrected ? "corrected" : "detected")
        .register(registry);
  }

  public void homeserverUp(Name homeserver, boolean up) {
    gauge("matrixops.homeserver.up", "Whether the last handshake succeeded.", tag(homeserver))
        .set(up ? 1 : 0);
    // 0 until the first sweep, so that one which never succeeds shows as stale.
    lastSweep(homeserver);
    // A counter that first appears at 1 shows no increase.
    for (Field field : Field.values()) {
      driftCounter(homeserver, field, true);
      driftCounter(homeserver, field, false);
    }
  }

  public void swept(Name homeserver, Instant time, long unmanagedAdmins) {
    lastSweep(homeserver).set(time.getEpochSecond());
    gauge(
            "matrixops.unmanaged.admins",
            "Active admins that no MatrixUser declares.",
            tag(homeserver))
        .set(unmanagedAdmins);
  }

  public void unlisted(Name homeserver, long members) {
    gauge(
            "matrixops.unlisted.members",
            "Places and levels in MatrixRooms that nothing declares, by account and room.",
            tag(homeserver))
        .set(members);
  }

  /** Drops the series of a homeserver that is deleted or paused, so that no alert hangs on them. */
  public void forget(Name homeserver) {
    gauges.keySet().removeIf(series -> series.tags().equals(tag(homeserver)));
    registry.getMeters().stream()
        .filter(meter -> homeserver.toString().equals(meter.getId().getTag(HOMESERVER)))
        .forEach(registry::remove);
    requests.keySet().removeIf(kind -> kind.homeserver().equals(homeserver));
  }

  /** Starts the series of a directory, so that one that is never read shows too. */
  public void directory(Name directory, Duration interval) {
    lastRead(directory);
    gauge(
            "matrixops.directory.interval.seconds",
            "How often the directory is to be read.",
            directoryTag(directory))
        .set(interval.toSeconds());
  }

  public void directoryRead(Name directory, Instant time, long people, long leavers, long skipped) {
    lastRead(directory).set(time.getEpochSecond());
    Map.of("active", people, "leaver", leavers, "skipped", skipped)
        .forEach(
            (state, count) ->
                gauge(
                        "matrixops.directory.people",
                        "The people of the last complete read.",
                        directoryTag(directory).and("state", state))
                    .set(count));
  }

  /** For a directory that is gone or paused. */
  public void forgetDirectory(Name directory) {
    gauges
        .keySet()
        .removeIf(
            series ->
                series.tags().stream().anyMatch(Tag.of(DIRECTORY, directory.toString())::equals));
    registry.getMeters().stream()
        .filter(meter -> directory.toString().equals(meter.getId().getTag(DIRECTORY)))
        .forEach(registry::remove);
  }

  public void request(Name homeserver, Exchange exchange) {
    RequestKind kind =
        new RequestKind(homeserver, exchange.method(), exchange.endpoint(), exchange.statusText());
    requests.computeIfAbsent(kind, this::timer).record(exchange.took());
  }

  public void reconciled(String kind, String outcome, Duration took) {
    timer(
            "matrixops.reconcile",
            "Passes over one resource.",
            Tags.of("kind", kind, "outcome", outcome))
        .record(took);
  }

  /** In Prometheus's text format. */
  public String scrape() {
    return registry.scrape();
  }

  private AtomicLong lastSweep(Name homeserver) {
    return gauge(
        "matrixops.last.sweep.timestamp.seconds",
        "When the last complete sweep ended.",
        tag(homeserver));
  }

  private AtomicLong gauge(String name, String description, Tags tags) {
    return gauges.computeIfAbsent(
        new Series(name, tags),
        any -> {
          AtomicLong value = new AtomicLong();
          Gauge.builder(name, value::get).description(description).tags(tags).register(registry);
          return value;
        });
  }

  private Timer timer(RequestKind kind) {
    return timer(
        "matrixops.synapse.requests",
        "Requests to Synapse.",
        tag(kind.homeserver())
            .and("method", kind.method(), "endpoint", kind.endpoint(), "status", kind.status()));
  }

  private Timer timer(String name, String description, Tags tags) {
    return Timer.builder(name)
        .description(description)
        .tags(tags)
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }

  private static Tags tag(Name homeserver) {
    return Tags.of(HOMESERVER, homeserver.toString());
  }

  private AtomicLong lastRead(Name directory) {
    return gauge(
        "matrixops.directory.last.read.timestamp.seconds",
        "When the last complete read of the directory ended.",
        directoryTag(directory));
  }

  private static Tags directoryTag(Name directory) {
    return Tags.of(DIRECTORY, directory.toString());
  }
}
