package dev.matrixops.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Serves {@code /healthz}, {@code /readyz} and {@code /metrics}. Neither probe depends on Synapse.
 */
public final class Probes implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();

  public Probes(
      InetSocketAddress address,
      BooleanSupplier live,
      BooleanSupplier ready,
      Supplier<String> metrics)
      throws IOException {
    server = HttpServer.create(address, 0);
    server.setExecutor(threads);
    server.createContext(
        "/",
        request -> {
          try (request) {
            switch (request.getRequestURI().getPath()) {
              case "/healthz" -> probe(request, live.getAsBoolean());
              case "/readyz" -> probe(request, ready.getAsBoolean());
              case "/metrics" -> answer(request, 200, "text/plain; version=0.0.4", metrics.get());
              default -> answer(request, 404, "text/plain", "Try /healthz, /readyz or /metrics.\n");
            }
          }
        });
    server.start();
  }

  /** With the port filled in, if 0 was asked for. */
  public InetSocketAddress address() {
    return server.getAddress();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }

  private static void probe(HttpExchange request, boolean good) throws IOException {
    answer(request, good ? 200 : 503, "text/plain", good ? "ok\n" : "not ok\n");
  }

  private static void answer(HttpExchange request, int status, String type, String text)
      throws IOException {
    byte[] body = request.getRequestMethod().equals("HEAD") ? new byte[0] : text.getBytes(UTF_8);
    request.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
    request.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    request.getResponseBody().write(body);
  }
}
