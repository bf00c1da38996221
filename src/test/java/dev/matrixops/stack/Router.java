package dev.matrixops.stack;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import okhttp3.Request;
import okhttp3.RequestBody;

/** A reverse proxy that sends each request along the first route that matches it. */
final class Router implements AutoCloseable {
  private static final List<String> HEADERS = List.of("Authorization", "Content-Type");

  private final int port = Loopback.freePort();
  private final HttpServer server = Loopback.httpServer(port);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Route> routes;

  /** The pattern is for the method and the path, with a space between them. */
  record Route(String pattern, String url) {}

  Router(List<Route> routes) {
    this.routes = routes;
    server.setExecutor(threads);
    server.createContext("/", this::forward);
    server.start();
  }

  String url() {
    return Loopback.url(port);
  }

  @Override
  public void close() {
    Loopback.stop(server);
    threads.shutdown();
  }

  private void forward(HttpExchange wire) throws IOException {
    try (wire) {
      Reply reply = Http.send(request(wire));
      reply
          .headers()
          .values("Content-Type")
          .forEach(type -> wire.getResponseHeaders().add("Content-Type", type));
      wire.sendResponseHeaders(reply.status(), reply.bytes().size());
      reply.bytes().write(wire.getResponseBody());
    }
  }

  private Request request(HttpExchange wire) throws IOException {
    String method = wire.getRequestMethod();
    String line = method + " " + wire.getRequestURI().getRawPath();
    Route route =
        routes.stream().filter(each -> line.matches(each.pattern())).findFirst().orElseThrow();
    byte[] body = wire.getRequestBody().readAllBytes();
    Request.Builder request =
        new Request.Builder()
            .url(route.url() + wire.getRequestURI())
            .method(method, method.equals("GET") ? null : RequestBody.create(body, null));
    for (String name : HEADERS) {
      wire.getRequestHeaders()
          .getOrDefault(name, List.of())
          .forEach(value -> request.addHeader(name, value));
    }
    return request.build();
  }
}
