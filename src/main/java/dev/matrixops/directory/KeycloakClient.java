package dev.matrixops.directory;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixDirectorySpec.Keycloak;
import dev.matrixops.api.Reason;
import dev.matrixops.http.Call;
import dev.matrixops.http.Dialect;
import dev.matrixops.http.ErrorReply;
import dev.matrixops.http.Peer;
import dev.matrixops.http.Sender;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads lists from the admin API of one realm, as a client's service account. */
final class KeycloakClient implements Dialect {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int PAGE = 500;

  private final Keycloak spec;
  private final Sensitive secret;
  private final Peer peer;
  private Optional<Sensitive> token = Optional.empty();

  KeycloakClient(Keycloak spec, Sensitive secret, Optional<String> caPem) {
    this.spec = spec;
    this.secret = secret;
    this.peer = new Peer(spec.url(), caPem, 1, 1, this);
  }

  /**
   * Keycloak pages by position, so a deletion between two pages would hide somebody. Each page
   * therefore starts with the last item of the one before, which shows that nothing has moved. That
   * also tells the end of a list from a page that the server has capped.
   */
  void forEach(
      Consumer<JsonNode> sink, String path, Map<String, String> search, String... arguments) {
    Object[] segments = Stream.concat(Stream.of(spec.realm()), Stream.of(arguments)).toArray();
    int count = 0;
    String last = "";
    while (true) {
      int overlap = Math.min(count, 1);
      Call call =
          Call.get("/admin/realms/{realm}" + path, segments)
              .query("briefRepresentation", true)
              .query("first", count - overlap)
              .query("max", PAGE)
              .large();
      search.forEach(call::query);
      JsonNode page = get(call);
      if (overlap == 1 && !page.path(0).path("id").asText().equals(last)) {
        throw changedMeanwhile();
      }
      if (page.size() <= overlap) {
        return;
      }
      page.valueStream().skip(overlap).forEach(sink);
      count += page.size() - overlap;
      last = page.path(page.size() - 1).path("id").asText();
      Directories.checkCount(count);
    }
  }

  private JsonNode get(Call call) {
    if (token.isPresent()) {
      try {
        return list(call);
      } catch (RefusedException e) {
        // A token lasts minutes, and may have ended during a long read.
        if (e.refusal().reason() != Reason.UNAUTHORIZED) {
          throw e;
        }
      }
    }
    token = Optional.of(signIn());
    return list(call);
  }

  private JsonNode list(Call call) {
    byte[] reply = sender(token).bytes(call, Integer.MAX_VALUE);
    try {
      JsonNode page = JSON.readTree(reply);
      if (page.isArray() && page.valueStream().allMatch(item -> item.path("id").isTextual())) {
        return page;
      }
    } catch (IOException e) {
      // Keycloak streams a list, and ends it early if it fails half-way.
      throw stranger("A reply is cut short, or is no JSON");
    }
    throw stranger("A reply is not what Keycloak sends");
  }

  private Sensitive signIn() {
    String form =
        "grant_type=client_credentials&client_id="
            + URLEncoder.encode(spec.clientId(), UTF_8)
            + "&client_secret="
            + URLEncoder.encode(secret.reveal(), UTF_8);
    Call call =
        Call.write("POST", "/realms/{realm}/protocol/openid-connect/token", spec.realm())
            .carrying("application/x-www-form-urlencoded", form.getBytes(UTF_8));
    String issued =
        sender(Optional.empty())
            .json(call, (status, reply) -> JSON.<JsonNode>readTree(reply))
            .path("access_token")
            .asText();
    if (!issued.matches("[!-~]+")) {
      throw stranger("The reply holds no token");
    }
    return new Sensitive(issued);
  }

  private Sender sender(Optional<Sensitive> credential) {
    return new Sender(peer, "Bearer", credential, (call, status, took) -> {}, () -> {});
  }

  private static RefusedException changedMeanwhile() {
    return Directories.unreachable(
        "The realm changed while it was being read, so it is read again.");
  }

  @Override
  public String name() {
    return "Keycloak";
  }

  @Override
  public RuntimeException unreachable(String message) {
    return Directories.unreachable(message);
  }

  @Override
  public RuntimeException refused(ErrorReply reply) {
    return switch (reply.status()) {
      case 400, 401 ->
          new Refusal(
                  Reason.UNAUTHORIZED,
                  "Keycloak refuses the client. Check spec.keycloak.clientId, the secret, and that"
                      + " the client has a service account.")
              .raise();
      case 403 ->
          new Refusal(
                  Reason.UNAUTHORIZED,
                  "Keycloak refuses to list users or groups. Give the client's service account the"
                      + " role view-users of realm-management.")
              .raise();
      case 404 ->
          reply.body().path("error").asText().contains("group")
              ? changedMeanwhile()
              : new Refusal(
                      Reason.INVALID_SPEC,
                      "Keycloak has no such realm at this address. Check spec.keycloak.realm, and"
                          + " that spec.keycloak.url also serves the admin API.")
                  .raise();
      default ->
          Directories.unreachable(
              "Keycloak answered HTTP "
                  + reply.status()
                  + ". Check spec.keycloak.url, and Keycloak's log.");
    };
  }

  @Override
  public RuntimeException stranger(String finding) {
    return Directories.incomplete(finding + ".", "Check spec.keycloak.url, and Keycloak's log.");
  }

  @Override
  public RuntimeException busy(Workload workload) {
    return Directories.unreachable("Keycloak is slow to answer.");
  }
}
