package dev.matrixops.authority.mas.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import dev.matrixops.account.Sensitive;
import dev.matrixops.http.Call;
import dev.matrixops.http.Peer;
import dev.matrixops.http.Sender;
import dev.matrixops.synapse.Endpoint;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import okio.ByteString;

/**
 * An OAuth client of one MAS. It keeps a token for the admin API fresh, for any number of threads.
 */
public final class MasClient {
  private final Peer adminApi;
  private final Peer tokenEndpoint;
  private final Peer introspection;
  private final Sensitive secret;
  private final Sensitive basic;
  private final Clock clock;
  private Optional<Sensitive> token = Optional.empty();
  private Instant renewal = Instant.EPOCH;

  /**
   * Where MAS is, and who the operator is there.
   *
   * @param caPem certificates to trust in place of the system's
   */
  public record Settings(
      String url,
      Optional<String> tokenUrl,
      String clientId,
      Sensitive clientSecret,
      Optional<String> caPem,
      int maxConcurrentRequests) {}

  /**
   * Sends nothing yet.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public MasClient(Settings settings, Clock clock) {
    this.adminApi =
        new Peer(
            settings.url(),
            settings.caPem(),
            settings.maxConcurrentRequests(),
            settings.maxConcurrentRequests(),
            new MasFailures());
    String tokenUrl =
        Endpoint.canonical(
            settings.tokenUrl().orElse(Endpoint.canonical(settings.url()) + "/oauth2/token"));
    this.tokenEndpoint = new Peer(tokenUrl, settings.caPem(), 1, 1, new MasFailures());
    this.introspection =
        new Peer(
            tokenUrl.replaceFirst("/token$", "/introspect"),
            settings.caPem(),
            settings.maxConcurrentRequests(),
            settings.maxConcurrentRequests(),
            new MasFailures());
    this.secret = settings.clientSecret();
    // OAuth encodes both parts as a form does before it joins them.
    this.basic =
        new Sensitive(
            ByteString.encodeUtf8(
                    URLEncoder.encode(settings.clientId(), UTF_8)
                        + ":"
                        + URLEncoder.encode(secret.reveal(), UTF_8))
                .base64());
    this.clock = clock;
  }

  /** A token that grants nothing, and so can be shown to a server that is not yet trusted. */
  public Sensitive powerlessToken() {
    return accessToken(grant(""));
  }

  /**
   * Whether MAS says that the token does not work now, as during a lock. False also where that
   * cannot be asked.
   */
  public boolean refuses(Sensitive other) {
    try {
      return post(introspection, "token=" + URLEncoder.encode(other.reveal(), UTF_8), other)
          .path("active")
          .equals(BooleanNode.FALSE);
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Unreachable
          || e.failure() instanceof SynapseFailure.Broken) {
        throw e;
      }
      return false;
    }
  }

  Peer adminApi() {
    return adminApi;
  }

  synchronized Sensitive adminToken() {
    Instant now = clock.instant();
    if (token.isEmpty() || !now.isBefore(renewal)) {
      JsonNode reply = grant("&scope=" + URLEncoder.encode(MasSession.MAS_ADMIN, UTF_8));
      token = Optional.of(accessToken(reply));
      renewal = now.plusSeconds(reply.path("expires_in").asInt(300) * 2L / 3);
    }
    return token.orElseThrow();
  }

  /** Forgets a token that MAS has refused, unless another thread has replaced it already. */
  synchronized void forget(Sensitive refused) {
    token = token.filter(held -> !held.equals(refused));
  }

  /** It changes no account, so it passes no fence and stays out of the audit log. */
  private JsonNode post(Peer endpoint, String form, Sensitive hidden) {
    Call call =
        Call.write("POST", "")
            .hiding(secret)
            .hiding(hidden)
            .within(Duration.ofSeconds(10))
            .carrying("application/x-www-form-urlencoded", form.getBytes(UTF_8));
    return new Sender(endpoint, "Basic", Optional.of(basic), (sent, status, took) -> {}, () -> {})
        .json(call, (status, reply) -> reply.readValueAsTree());
  }

  private JsonNode grant(String more) {
    try {
      return post(tokenEndpoint, "grant_type=client_credentials" + more, basic);
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.NotAdminApi
          || e.failure() instanceof SynapseFailure.Refused) {
        throw new SynapseException(
            new SynapseFailure.NotAdminApi(
                "MAS's token endpoint does not answer at its URL. Set auth.mas.tokenUrl to"
                    + " /oauth2/token on the listener that has the oauth resource."));
      }
      throw e;
    }
  }

  private static Sensitive accessToken(JsonNode reply) {
    String text = reply.path("access_token").asText();
    if (!Sensitive.isToken(text)) {
      throw MasFailures.unexpectedReply();
    }
    return new Sensitive(text);
  }
}
