package dev.matrixops.authority.mas.client;

import dev.matrixops.http.Dialect;
import dev.matrixops.http.ErrorReply;
import dev.matrixops.http.Workload;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Turns what went wrong with a request to MAS into a failure that names its remedy. */
final class MasFailures implements Dialect {
  private static final Duration LONGEST_DELAY = Duration.ofHours(1);

  static SynapseException unexpectedReply() {
    return new MasFailures().stranger("The reply is not what MAS sends");
  }

  @Override
  public String name() {
    return "MAS";
  }

  @Override
  public RuntimeException unreachable(String message) {
    return new SynapseException(
        new SynapseFailure.Unreachable("MAS cannot be reached. " + message));
  }

  @Override
  public RuntimeException refused(ErrorReply reply) {
    return new SynapseException(classify(reply));
  }

  @Override
  public SynapseException stranger(String finding) {
    return new SynapseException(
        new SynapseFailure.NotAdminApi(finding + ". Check auth.mas.url and auth.mas.tokenUrl."));
  }

  @Override
  public RuntimeException busy(Workload workload) {
    return new SynapseException(new SynapseFailure.Busy(workload.name()));
  }

  private static SynapseFailure classify(ErrorReply reply) {
    int status = reply.status();
    String title = reply.body().at("/errors/0/title").asText();
    String grantError = reply.body().path("error").asText();
    if (status == 429) {
      return limited(reply.retryAfter());
    }
    if (status == 500 && !title.isEmpty()) {
      return new SynapseFailure.Broken(
          "MAS answered 500 ("
              + reply.quote(title)
              + "). See its log, and check that it can reach Synapse.");
    }
    if (status >= 500 || status == 408) {
      return new SynapseFailure.Unreachable(
          "MAS, or a proxy in its place, answered "
              + status
              + ". Check that MAS and its database run.");
    }
    if (status >= 400 && grantError.matches("[a-z_]{1,40}")) {
      return refusedGrant(grantError);
    }
    if (status < 400 || title.isEmpty()) {
      return new SynapseFailure.NotAdminApi(
          "MAS's admin API does not answer at this URL ("
              + status
              + "). Add the adminapi resource to a listener in MAS's configuration, and point"
              + " auth.mas.url at that listener.");
    }
    return status == 401
        ? new SynapseFailure.Unauthorized(
            Mas.ERRCODE,
            "MAS does not accept the operator's token ("
                + reply.quote(title)
                + "). Check that auth.mas.url and auth.mas.tokenUrl lead to the same MAS, and that"
                + " the client is in policy.data.admin_clients.")
        : new SynapseFailure.Refused(status, Mas.ERRCODE, reply.quote(title));
  }

  private static SynapseFailure refusedGrant(String error) {
    return new SynapseFailure.Unauthorized(
        Mas.ERRCODE,
        error.equals("invalid_client")
            ? "MAS does not accept the client's ID or secret. Check both against MAS's"
                + " configuration, where the client needs client_auth_method:"
                + " client_secret_basic."
            : "MAS does not give the client the scope urn:mas:admin ("
                + error
                + "). Add its ID to policy.data.admin_clients in MAS's configuration.");
  }

  private static SynapseFailure limited(Optional<Duration> delay) {
    return new SynapseFailure.RateLimited(
        "MAS is limiting requests. They are retried when it allows.",
        delay.map(asked -> Collections.min(List.of(asked, LONGEST_DELAY))));
  }
}
