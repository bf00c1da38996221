package dev.matrixops.released;

import dev.matrixops.account.Field;
import dev.matrixops.api.Name;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.telemetry.Metrics;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The metrics as Prometheus sees them. */
final class MetricNames {
  private static final Pattern LABEL = Pattern.compile("[{,](\\w+)=\"");
  private static final String TYPE = "# TYPE ";

  private MetricNames() {}

  static Stream<String> withTheirLabels() {
    return scrape()
        .lines()
        .filter(line -> !line.startsWith("# HELP "))
        // Which of these exist depends on the collector, and on whether it has run.
        .filter(line -> !line.contains("_gc_"))
        .flatMap(
            line ->
                line.startsWith(TYPE)
                    ? Stream.of(line.substring(TYPE.length()).replace(" ", " is a "))
                    : labels(line));
  }

  private static Stream<String> labels(String sample) {
    String name = sample.split("[{ ]", 2)[0];
    return LABEL.matcher(sample).results().map(label -> name + " has the label " + label.group(1));
  }

  /** A metric appears with its first value, so a new one needs a call here. */
  private static String scrape() {
    Name homeserver = new Name("matrix", "default");
    Metrics metrics = new Metrics();
    metrics.resources("MatrixUser", Stream.empty());
    metrics.drift(homeserver, Field.ADMIN, true);
    metrics.homeserverUp(homeserver, true);
    metrics.unlisted(homeserver, 0);
    metrics.directory(homeserver, Duration.ZERO);
    metrics.directoryRead(homeserver, Instant.EPOCH, 0, 0, 0);
    metrics.swept(homeserver, Instant.EPOCH, 0);
    metrics.request(
        homeserver, new Exchange("GET", "/", "", List.of(), OptionalInt.of(200), Duration.ZERO));
    metrics.reconciled("MatrixUser", "Synced", Duration.ZERO);
    return metrics.scrape();
  }
}
