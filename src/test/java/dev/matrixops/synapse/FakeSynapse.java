package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import mockwebserver3.Dispatcher;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.RecordedRequest;

/** Just enough of Synapse for quick tests. {@link SynapseContract} keeps it honest. */
public final class FakeSynapse extends Dispatcher implements AutoCloseable {
  private static final JsonNode BLANK =
      Json.of(
          "{admin: false, deactivated: false, locked: false, erased: false, creation_ts: 1,"
              + " threepids: [], external_ids: []}");

  private final MockWebServer server = new MockWebServer();
  private final Map<String, JsonNode> accounts = new TreeMap<>();
  private final Map<String, JsonNode> limits = new HashMap<>();
  private final List<String> writes = new ArrayList<>();

  public FakeSynapse() {
    server.setDispatcher(this);
    Io.run(() -> server.start(InetAddress.getLoopbackAddress(), 0));
  }

  public String url() {
    return "http://127.0.0.1:" + server.getPort();
  }

  public synchronized JsonNode put(String id, Object fields) {
    return accounts.merge(
        id,
        Json.merge(Json.merge(BLANK, Json.object("name", id)), Json.of(fields)),
        (before, fresh) -> Json.merge(before, Json.of(fields)));
  }

  /** Each as its method and body. */
  public synchronized List<String> writes() {
    return List.copyOf(writes);
  }

  @Override
  public synchronized MockResponse dispatch(RecordedRequest request) {
    List<String> path = request.getUrl().pathSegments();
    String id = path.stream().filter(segment -> segment.startsWith("@")).findFirst().orElse("");
    JsonNode body =
        request.getBody() == null ? Json.object() : Json.parse(request.getBody().utf8());
    if (!request.getMethod().equals("GET")) {
      writes.add(request.getMethod() + " " + body);
    }
    String last = path.get(path.size() - 1);
    return switch (request.getMethod() + " " + (last.equals(id) ? "account" : last)) {
      case "GET server_version" -> reply(200, "server_version: 1.163.2");
      case "GET whoami" -> reply(200, "user_id: '@local-admin:example.org'");
      case "GET admin" -> reply(200, "admin: true");
      case "GET users" ->
          reply(
              200,
              Json.object(
                  "users",
                  accounts.values().stream()
                      .map(row -> Json.merge(row, Json.of("creation_ts: 1000")))
                      .toList()));
      case "GET account" -> ifExists(id, () -> accounts.get(id));
      case "PUT account" -> reply(accounts.containsKey(id) ? 200 : 201, put(id, body));
      case "GET override_ratelimit" -> ifExists(id, () -> limits.getOrDefault(id, Json.object()));
      case "POST override_ratelimit" ->
          ifExists(id, () -> limits.merge(id, body, (before, after) -> after));
      case "DELETE override_ratelimit" ->
          ifExists(id, () -> Optional.ofNullable(limits.remove(id)).orElse(body));
      default -> reply(404, "errcode: M_UNRECOGNIZED");
    };
  }

  @Override
  public void close() {
    server.setDispatcher(new mockwebserver3.QueueDispatcher());
    server.close();
  }

  private MockResponse ifExists(String id, Supplier<JsonNode> body) {
    return accounts.containsKey(id) ? reply(200, body.get()) : reply(404, "errcode: M_NOT_FOUND");
  }

  private static MockResponse reply(int status, Object body) {
    return new MockResponse.Builder().code(status).body(Json.of(body).toString()).build();
  }
}
