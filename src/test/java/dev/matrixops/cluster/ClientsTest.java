package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matrixops.stack.Io;
import dev.matrixops.stack.Loopback;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import mockwebserver3.Dispatcher;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.RecordedRequest;
import okhttp3.tls.HandshakeCertificates;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClientsTest {
  private static final String SECRETS = "/api/v1/namespaces/a/secrets";

  private final MockWebServer server = new MockWebServer();
  private final AtomicBoolean leading = new AtomicBoolean(true);
  private volatile String validToken = "first";
  private Path kubeconfig;
  private KubernetesClient client;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    server.useHttps(
        new HandshakeCertificates.Builder()
            .heldCertificate(Loopback.certificate())
            .build()
            .sslSocketFactory());
    server.setDispatcher(
        new Dispatcher() {
          @Override
          public MockResponse dispatch(RecordedRequest request) {
            int status =
                ("Bearer " + validToken).equals(request.getHeaders().get("Authorization"))
                    ? 200
                    : 401;
            return new MockResponse.Builder()
                .code(request.getTarget().endsWith("broken") ? 500 : status)
                .body("{}")
                .build();
          }
        });
    server.start(InetAddress.getLoopbackAddress(), 0);
    kubeconfig = folder.resolve("kubeconfig");
    writeKubeconfig();
    Runnable fence = () -> assertThat(leading).isTrue();
    client =
        Clients.blocking(Clients.create(Config.fromKubeconfig(kubeconfig.toFile()), fence), fence);
  }

  @AfterEach
  void stop() {
    client.close();
    server.close();
  }

  @Test
  void picksUpARotatedToken() {
    client.raw(SECRETS);
    validToken = "second";
    writeKubeconfig();

    assertThat(client.raw(SECRETS)).isEqualTo("{}");
  }

  @Test
  void leavesARetryToThePass() {
    assertThatThrownBy(() -> client.raw("/broken")).isInstanceOf(KubernetesClientException.class);
    assertThat(server.getRequestCount()).isOne();
  }

  @Test
  void sendsNoWriteThatTheFenceStops() {
    leading.set(false);

    assertThatThrownBy(() -> client.raw(SECRETS, "POST", "{}")).isNotNull();
    assertThat(server.getRequestCount()).isZero();
    assertThat(client.raw(SECRETS)).isEqualTo("{}");
  }

  private void writeKubeconfig() {
    Io.write(
        kubeconfig,
        """
        current-context: a
        contexts: [{name: a, context: {cluster: a, user: a}}]
        clusters: [{name: a, cluster: {server: "https://127.0.0.1:%d", insecure-skip-tls-verify: true}}]
        users: [{name: a, user: {token: %s}}]
        """
            .formatted(server.getPort(), validToken));
  }
}
