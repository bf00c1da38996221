package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Story;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.okhttp.OkHttpClientImpl;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import okhttp3.CipherSuite;
import okhttp3.ConnectionSpec;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import org.junit.jupiter.api.Test;

class CiphersIT extends Story {
  @Test
  void theApiServerTakesChaChaThoughEverySuiteIsOnOffer() throws IOException {
    Config config = Config.fromKubeconfig(Files.readString(cluster().kubeconfig()));
    Request version = new Request.Builder().url(cluster().url() + "/version").build();

    try (KubernetesClient watching = Clients.create(config, () -> {});
        KubernetesClient blocking = Clients.blocking(watching, () -> {})) {
      for (KubernetesClient client : List.of(watching, blocking)) {
        OkHttpClient http = ((OkHttpClientImpl) client.getHttpClient()).getOkHttpClient();
        try (Response reply = http.newCall(version).execute()) {
          assertThat(reply.handshake().cipherSuite())
              .isEqualTo(CipherSuite.TLS_CHACHA20_POLY1305_SHA256);
        }
        assertThat(http.connectionSpecs().get(0).cipherSuites())
            .containsExactlyInAnyOrderElementsOf(ConnectionSpec.MODERN_TLS.cipherSuites());
      }
    }
  }
}
