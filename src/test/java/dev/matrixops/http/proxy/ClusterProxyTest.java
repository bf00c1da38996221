package dev.matrixops.http.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matrixops.cluster.Clients;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Loopback;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.cert.CertPathBuilderException;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import okio.ByteString;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Kubernetes clients, with a kubeconfig whose proxy-url speaks TLS. */
class ClusterProxyTest {
  private static final HeldCertificate CERTIFICATE =
      new HeldCertificate.Builder()
          .addSubjectAlternativeName("kube.test")
          .addSubjectAlternativeName(Loopback.HOST)
          .build();

  private final MockWebServer server = new MockWebServer();
  private final ForwardingProxy proxy = ForwardingProxy.withTls(CERTIFICATE);
  @TempDir Path folder;

  @BeforeEach
  void start() throws IOException {
    server.useHttps(
        new HandshakeCertificates.Builder()
            .heldCertificate(CERTIFICATE)
            .build()
            .sslSocketFactory());
    server.start(InetAddress.getByName(Loopback.HOST), 0);
    server.enqueue(new MockResponse.Builder().body("first").build());
    server.enqueue(new MockResponse.Builder().body("second").build());
  }

  @AfterEach
  void stop() {
    proxy.close();
    server.close();
  }

  @Test
  void bothClientsTrustTheClustersCaForTheProxy() {
    String ca = ByteString.encodeUtf8(CERTIFICATE.certificatePem()).base64();
    try (KubernetesClient watching = client("certificate-authority-data: " + ca);
        KubernetesClient blocking = Clients.blocking(watching, () -> {})) {
      assertThat(watching.raw("/version")).isEqualTo("first");
      assertThat(blocking.raw("/version")).isEqualTo("second");
    }
    assertThat(proxy.requests()).containsExactly("CONNECT kube.test", "CONNECT kube.test");
  }

  @Test
  void theProxyIsVerifiedEvenWhereTheClusterIsNot() {
    try (KubernetesClient client = client("insecure-skip-tls-verify: true")) {
      assertThatThrownBy(() -> client.raw("/version"))
          .hasRootCauseInstanceOf(CertPathBuilderException.class);
    }
    assertThat(proxy.requests()).isEmpty();
  }

  private KubernetesClient client(String trust) {
    Path kubeconfig =
        Io.write(
            folder.resolve("kubeconfig"),
            """
            current-context: b
            contexts: [{name: b, context: {cluster: b, user: b}}]
            users: [{name: b, user: {token: any}}]
            clusters:
              - {name: a, cluster: {server: "https://other.test"}}
              - {name: b, cluster: {server: "%s", proxy-url: "https://%s", %s}}
            """
                .formatted(
                    proxy.publish("kube.test", "https://" + Loopback.HOST + ":" + server.getPort()),
                    proxy.address(),
                    trust));
    return Clients.create(Config.fromKubeconfig(kubeconfig.toFile()), () -> {});
  }
}
