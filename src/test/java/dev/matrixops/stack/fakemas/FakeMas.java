package dev.matrixops.stack.fakemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasServer;
import dev.matrixops.stack.MasSetup;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** The fake's two listeners. */
public final class FakeMas implements MasServer {
  private final int port = Loopback.freePort();
  private final int publicPort = Loopback.freePort();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<HttpServer> listeners = new ArrayList<>();
  private final Map<String, Store> databases = new HashMap<>();
  private Store store;
  private Provisioning synapse;
  private Tokens tokens;
  private Routes routes;

  public FakeMas() {
    useDatabase("postgres");
  }

  @Override
  public void useDatabase(String name) {
    if (synapse != null) {
      synapse.close();
    }
    store = databases.computeIfAbsent(name, any -> new Store());
    synapse = new Provisioning(store);
    tokens = new Tokens(store);
    routes = new Routes();
    tokens.addTo(routes);
    new Logins(store, synapse).addTo(routes);
    new Users(store, synapse).addTo(routes);
    new Identities(store, synapse).addTo(routes);
    new Sessions(store, synapse, tokens).addTo(routes);
    routes.admin("GET", "/version", request -> Answer.ok(Json.object("version", "v1.22.0")));
    routes.admin("GET", "/site-config", request -> Answer.ok(siteConfig()));
    routes.add(
        "GET",
        "/.well-known/openid-configuration",
        request ->
            Answer.ok(Json.object("issuer", publicUrl(), "account_management_uri", publicUrl())));
  }

  @Override
  public void start(MasSetup setup) {
    store.setup = setup;
    for (int each : List.of(port, publicPort)) {
      HttpServer listener = Loopback.httpServer(each);
      listener.setExecutor(threads);
      listener.createContext("/", exchange -> serve(exchange, each == port));
      listener.start();
      listeners.add(listener);
    }
  }

  @Override
  public void stop() {
    listeners.forEach(Loopback::stop);
    listeners.clear();
  }

  @Override
  public MasSetup setup() {
    return store.setup;
  }

  @Override
  public String url() {
    return Loopback.url(port);
  }

  @Override
  public String publicUrl() {
    return Loopback.url(publicPort);
  }

  @Override
  public void signIn(String username, String scope) {
    String user = store.user(username).orElseThrow().id();
    String browser = store.browser.add("user_id", user).id();
    store.compat.add("user_id", user, "user_session_id", browser, "device_id", "SSO");
    Row session = store.oauth2.draft("user_id", user, "user_session_id", browser, "scope", scope);
    store.oauth2.put(session.with("client_id", MasSetup.PLAIN_CLIENT));
  }

  @Override
  public void carryOver(String username, String deviceId, String token, boolean admin) {
    Row session =
        store.addCompatSession(store.user(username).orElseThrow(), deviceId, token, admin);
    store.compat.put(
        session.with("created_at", Instant.now().minus(Duration.ofDays(1)).toString()));
  }

  @Override
  public void seed(String prefix, int count) {
    for (int n = 1; n <= count; n++) {
      Row user = store.users.put(store.draftUser(prefix + n));
      store.emails.add("user_id", user.id(), "email", prefix + n + "@example.org");
    }
  }

  @Override
  public void close() {
    stop();
    synapse.close();
    threads.shutdownNow();
  }

  private JsonNode siteConfig() {
    return Json.object("server_name", setup().serverName())
        .put("password_login_enabled", setup().passwords())
        .put("minimum_password_complexity", 3);
  }

  private void serve(HttpExchange exchange, boolean hasAdminApi) throws IOException {
    try (exchange) {
      Answer answer = answer(Incoming.read(exchange), hasAdminApi);
      byte[] body = answer.body().getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", answer.contentType());
      exchange.sendResponseHeaders(answer.status(), body.length == 0 ? -1 : body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private Answer answer(Incoming request, boolean hasAdminApi) {
    boolean isAdmin = request.url().encodedPath().startsWith(MasAdmin.API);
    Function<Incoming, Answer> handler = routes.find(request).orElse(null);
    if (handler == null || (isAdmin && !hasAdminApi)) {
      return Answer.NO_SUCH_PATH;
    }
    try {
      if (isAdmin) {
        tokens.caller(request);
      }
      if (request.method().equals("GET") || request.url().encodedPath().startsWith("/oauth2/")) {
        return handler.apply(request);
      }
      synchronized (store) {
        return handler.apply(request);
      }
    } catch (Refused e) {
      return e.answer();
    }
  }
}
