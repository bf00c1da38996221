package dev.matrixops.stack;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import okhttp3.HttpUrl;

/** As much of Matrix Authentication Service as Synapse needs: it says whose a token is. */
final class MasStub implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final String secret = UUID.randomUUID().toString();
  private final Map<String, JsonNode> tokens = new ConcurrentHashMap<>();
  private final HttpServer server = Loopback.httpServer(port);

  MasStub() {
    String url = Loopback.url(port);
    server.createContext("/oauth2/introspect", this::introspect);
    server.createContext(
        "/.well-known/openid-configuration",
        exchange -> answer(exchange, Json.object("issuer", url, "account_management_uri", url)));
    server.start();
  }

  JsonNode synapseConfig() {
    return Json.object(
        "matrix_authentication_service",
        Json.object("enabled", true, "endpoint", Loopback.url(port), "secret", secret));
  }

  /** Creates the account as MAS does, and returns a token for it. */
  String provision(String synapseUrl, String localpart, boolean admin) {
    new Http(synapseUrl, secret)
        .post("/_synapse/mas/provision_user", Json.object("localpart", localpart))
        .orFail();
    String token = "mct_" + UUID.randomUUID();
    accept(token, localpart, admin);
    return token;
  }

  void accept(String token, String localpart, boolean admin) {
    String scope = "urn:matrix:client:api:*" + (admin ? " urn:synapse:admin:*" : "");
    tokens.put(
        token,
        Json.object("active", true, "sub", localpart, "username", localpart, "scope", scope));
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void introspect(HttpExchange exchange) throws IOException {
    String form = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    String token = HttpUrl.get(Loopback.url(port) + "/?" + form).queryParameter("token");
    answer(exchange, tokens.getOrDefault(token, Json.object("active", false)));
  }

  private static void answer(HttpExchange exchange, JsonNode json) throws IOException {
    try (exchange) {
      byte[] body = json.toString().getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      exchange.sendResponseHeaders(200, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
