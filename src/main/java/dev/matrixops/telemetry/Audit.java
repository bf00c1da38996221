package dev.matrixops.telemetry;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Name;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.Synapse;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One log line for each write that is sent to Synapse or MAS, whatever its answer. The only values
 * in it are flags, memberships and levels.
 */
public final class Audit {
  static final String LOGGER = "audit";

  private static final Logger LOG = LoggerFactory.getLogger(LOGGER);

  private Audit() {}

  /** Why the operator writes. */
  public enum Cause {
    /** The resource, or a Secret of its, is new or changed; or a token is due. */
    SPEC,
    /** Somebody else changed the account. */
    DRIFT,
    DELETION,
    BOOTSTRAP
  }

  /** The same client, with its writes put down to this resource. */
  public static Synapse trail(Synapse synapse, String kind, Name resource, Cause cause) {
    return synapse.observedBy(exchange -> record(exchange, kind, resource, cause));
  }

  /** Puts the request down to this resource, if it is a write. */
  public static void record(Exchange exchange, String kind, Name resource, Cause cause) {
    record(exchange, kind, resource, cause, Optional.empty());
  }

  /** The same for a request that may concern a room, given by its ID. */
  public static void record(
      Exchange exchange, String kind, Name resource, Cause cause, Optional<String> room) {
    record(exchange, kind, resource, cause, room.map(id -> Map.of("room", id)).orElse(Map.of()));
  }

  /** The same with further keys, of which the empty ones are left out. */
  public static void record(
      Exchange exchange, String kind, Name resource, Cause cause, Map<String, String> more) {
    if (exchange.isWrite()) {
      var line =
          LOG.atInfo()
              .addKeyValue("resource", kind + "/" + resource)
              .addKeyValue("account", exchange.account())
              .addKeyValue("fields", Field.list(exchange.fields()).replace(" ", ""))
              .addKeyValue("cause", cause.name().toLowerCase(Locale.ROOT))
              .addKeyValue("request", exchange.method() + " " + exchange.endpoint())
              .addKeyValue("status", exchange.statusText());
      new TreeMap<>(more)
          .forEach(
              (key, value) -> {
                if (!value.isEmpty()) {
                  var unused = line.addKeyValue(key, value);
                }
              });
      line.log(exchange.endpoint().startsWith("/api/admin/") ? "Wrote to MAS" : "Wrote to Synapse");
    }
  }

  /** Notes that a directory has written a MatrixUser, whose own lines follow. */
  public static void recordDeclaration(
      Name directory, UserId account, String change, List<String> fields) {
    LOG.atInfo()
        .addKeyValue("resource", "MatrixDirectory/" + directory)
        .addKeyValue("account", account.toString())
        .addKeyValue("fields", String.join(",", fields))
        .addKeyValue("cause", "directory")
        .addKeyValue("change", change)
        .log("Wrote a MatrixUser");
  }
}
