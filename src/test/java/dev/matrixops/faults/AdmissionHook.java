package dev.matrixops.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import dev.matrixops.stack.Wait;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import okhttp3.tls.HeldCertificate;
import okio.ByteString;

/** Lets a test hold or refuse the writes to one namespace, as an admission webhook. */
final class AdmissionHook implements AutoCloseable {
  private static final String CONFIGURATION =
      """
      apiVersion: admissionregistration.k8s.io/v1
      kind: ValidatingWebhookConfiguration
      metadata: {name: %1$s}
      webhooks:
        - name: faults.matrixops.dev
          admissionReviewVersions: [v1]
          sideEffects: None
          timeoutSeconds: 30
          clientConfig: {url: "https://%2$s:%3$d/", caBundle: "%4$s"}
          namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: %1$s}}
          rules:
            - apiGroups: ["", matrixops.dev]
              apiVersions: ["*"]
              operations: [CREATE, UPDATE, DELETE]
              resources:
                [secrets, matrixusers, matrixusers/status, userratelimits, userratelimits/status]
      """;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final KubernetesClient client;
  private final Predicate<JsonNode> admits;
  private final HttpServer server;
  private final String configuration;
  private volatile boolean called;

  /** For the operator's writes. {@code admits} is given the name of the object, and may block. */
  static AdmissionHook onOperator(Cluster cluster, Namespace namespace, Predicate<String> admits) {
    return new AdmissionHook(
        cluster,
        namespace,
        request ->
            !request.at("/userInfo/username").asText().endsWith(":" + Cluster.OPERATOR)
                || admits.test(request.path("name").asText()));
  }

  /** Holds each deletion while {@code action} runs, which may be more than once. */
  static AdmissionHook duringDeletion(Cluster cluster, Namespace namespace, Runnable action) {
    return new AdmissionHook(
        cluster,
        namespace,
        request -> {
          if (request.path("operation").asText().equals("DELETE")) {
            action.run();
          }
          return true;
        });
  }

  private AdmissionHook(Cluster cluster, Namespace namespace, Predicate<JsonNode> admits) {
    this.client = cluster.client();
    this.admits = admits;
    int port = Loopback.freePort();
    HeldCertificate certificate = Loopback.certificate();
    server = Loopback.httpsServer(port, certificate);
    server.setExecutor(threads);
    server.createContext("/", this::review);
    server.start();
    String authority = ByteString.encodeUtf8(certificate.certificatePem()).base64();
    configuration = CONFIGURATION.formatted(namespace.name(), Loopback.HOST, port, authority);
    client.resource(configuration).create();
    Wait.until(
        "the API server to call the webhook",
        () -> {
          namespace.secret("webhook-probe").put("nonce", UUID.randomUUID().toString());
          return called;
        });
  }

  @Override
  public void close() {
    client.resource(configuration).delete();
    // The API server calls a deleted webhook for a moment longer, so the server stays that long.
    CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS)
        .execute(
            () -> {
              server.stop(0);
              threads.shutdownNow();
            });
  }

  private void review(HttpExchange wire) throws IOException {
    JsonNode request =
        Json.parse(new String(wire.getRequestBody().readAllBytes(), UTF_8)).path("request");
    called = true;
    boolean allowed = admits.test(request);
    byte[] reply =
        Json.object("apiVersion", "admission.k8s.io/v1", "kind", "AdmissionReview")
            .set("response", Json.object("uid", request.path("uid"), "allowed", allowed))
            .toString()
            .getBytes(UTF_8);
    wire.getResponseHeaders().set("Content-Type", "application/json");
    wire.sendResponseHeaders(200, reply.length);
    wire.getResponseBody().write(reply);
    wire.close();
  }
}
