package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.http.Dialect;
import dev.matrixops.http.ErrorReply;
import dev.matrixops.http.Workload;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;

/** Turns what went wrong on the wire into a failure that names its remedy. */
final class Failures implements Dialect {
  private static final Pattern ERRCODE = Pattern.compile("[A-Z][A-Z0-9_.]{1,63}");
  private static final Duration LONGEST_DELAY = Duration.ofHours(1);

  @Override
  public String name() {
    return "Synapse";
  }

  @Override
  public RuntimeException unreachable(String message) {
    return new SynapseException(down(message));
  }

  @Override
  public RuntimeException refused(ErrorReply reply) {
    return new SynapseException(classify(reply));
  }

  @Override
  public SynapseException stranger(String finding) {
    return new SynapseException(
        new SynapseFailure.NotAdminApi(finding + ". Point the URL at Synapse's main process."));
  }

  @Override
  public RuntimeException busy(Workload workload) {
    return new SynapseException(new SynapseFailure.Busy(workload.name()));
  }

  private static SynapseFailure classify(ErrorReply reply) {
    int status = reply.status();
    JsonNode body = reply.body();
    String errcode = body.path("errcode").asText();
    if (!ERRCODE.matcher(errcode).matches() || (status >= 300 && status < 400)) {
      return ofStranger(status, reply.retryAfter());
    }
    String error = body.path("error").asText();
    String quote = reply.quote(error.isEmpty() ? errcode : errcode + ": " + error);
    if (status >= 500) {
      String message = "Synapse answered " + status + " (" + quote + "). See its log.";
      return status == 500 ? new SynapseFailure.Broken(message) : down(message);
    }
    // A spam checker's veto is a 429 too, but with M_UNKNOWN, and waiting does not help.
    if (status == 429 && !errcode.equals("M_UNKNOWN")) {
      JsonNode millis = body.path("retry_after_ms");
      return rateLimited(
          millis.isIntegralNumber()
              ? Optional.of(Duration.ofMillis(millis.asLong()))
              : reply.retryAfter());
    }
    if (status == 401) {
      return new SynapseFailure.Unauthorized(
          errcode,
          errcode.equals("M_USER_LOCKED")
              ? "The token's account is locked. Unlock it, or use another admin's token."
              : "Synapse does not accept the token ("
                  + quote
                  + "). Supply a valid access token of a server admin.");
    }
    if (errcode.equals("M_UNRECOGNIZED")) {
      return new SynapseFailure.Unsupported(
          "Synapse does not serve this endpoint here ("
              + quote
              + "). Check its version, and that the URL leads to the main process.");
    }
    return new SynapseFailure.Refused(status, errcode, quote);
  }

  private static SynapseFailure ofStranger(int status, Optional<Duration> retryAfter) {
    if (status == 429) {
      return rateLimited(retryAfter);
    }
    if (status >= 500 || status == 408) {
      return down("A proxy answered " + status + " in place of Synapse. Check that Synapse runs.");
    }
    if (status >= 300 && status < 400) {
      return new SynapseFailure.NotAdminApi(
          "The URL redirects, and no redirect is followed with an admin token. Use the final"
              + " address.");
    }
    return new SynapseFailure.NotAdminApi(
        "A reverse proxy or another service answered "
            + status
            + " in place of Synapse. Point the URL at Synapse's own port, as proxies rarely forward"
            + " /_synapse/admin.");
  }

  private static SynapseFailure rateLimited(Optional<Duration> delay) {
    return new SynapseFailure.RateLimited(
        "Synapse is limiting requests. They are retried when it allows.",
        delay
            .filter(asked -> !asked.isNegative())
            .map(asked -> asked.compareTo(LONGEST_DELAY) > 0 ? LONGEST_DELAY : asked));
  }

  private static SynapseFailure down(String message) {
    return new SynapseFailure.Unreachable(message);
  }
}
