package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.matrixops.api.MatrixUser;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.RecordedRequest;
import mockwebserver3.SocketEffect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which an API server, or a proxy before it, may answer. */
class DirectWritesTest {
  private static final String USER =
      """
      {"apiVersion": "matrixops.dev/v1alpha1", "kind": "MatrixUser", "spec": {"userId": "a"},
       "metadata": {"namespace": "team", "name": "a.b", "resourceVersion": "%d"}}
      """;

  private final MockWebServer server = new MockWebServer();
  private final AtomicBoolean leading = new AtomicBoolean(true);
  private KubernetesClient client;

  @BeforeEach
  void start() throws IOException {
    server.start(InetAddress.getLoopbackAddress(), 0);
    connect(Duration.ofMinutes(1));
  }

  private void connect(Duration deadline) {
    Config config =
        new ConfigBuilder(Config.empty())
            .withMasterUrl("http://127.0.0.1:" + server.getPort() + "/clusters/one")
            .withOauthToken("the-token")
            .withRequestTimeout((int) deadline.toMillis())
            .build();
    Runnable fence = () -> assertThat(leading).isTrue();
    client = Clients.blocking(Clients.create(config, fence), fence);
  }

  @AfterEach
  void stop() {
    client.close();
    server.close();
  }

  @Test
  void keepsThePathAndTheCredentialsOfTheKubeconfig() throws InterruptedException {
    answer(200, USER.formatted(2));

    assertThat(patch().getMetadata().getResourceVersion()).isEqualTo("2");

    RecordedRequest request = server.takeRequest();
    assertThat(request.getTarget())
        .isEqualTo(
            "/clusters/one/apis/matrixops.dev/v1alpha1/namespaces/team/matrixusers/a.b/status");
    assertThat(request.getHeaders().get("Authorization")).isEqualTo("Bearer the-token");
  }

  @Test
  void aRefusalKeepsItsCodeAndItsWords() {
    answer(403, "{\"kind\": \"Status\", \"message\": \"Not by you.\"}");

    assertThat(failure().getStatus())
        .extracting("code", "message")
        .containsExactly(403, "Not by you.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{}", "{\"kind\"", "<h1>Bad: gateway: sorry</h1>"})
  void aProxysErrorPageKeepsItsCode(String page) {
    answer(502, page);

    KubernetesClientException failure = failure();

    assertThat(failure.getCode()).isEqualTo(502);
    assertThat(failure.getStatus().getMessage()).isEqualTo("HTTP 502");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{}", "{\"metadata\": null}", "{\"kind\"", "<h1>Log in</h1>"})
  void aSuccessWithoutTheResourceIsAFailure(String page) {
    answer(200, page);

    assertThat(failure()).hasMessageContaining("is no resource");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void givesUpOnAServerThatNeverAnswers() {
    client.close();
    connect(Duration.ofSeconds(2));
    server.enqueue(new MockResponse.Builder().onResponseStart(SocketEffect.Stall.INSTANCE).build());

    assertThat(failure()).hasMessageContaining("got no reply");
    assertThat(server.getRequestCount()).isOne();
  }

  @Test
  void sendsNothingThatTheFenceStops() {
    leading.set(false);

    assertThatThrownBy(this::patch).isNotNull();
    assertThat(server.getRequestCount()).isZero();
  }

  private void answer(int code, String body) {
    server.enqueue(new MockResponse.Builder().code(code).body(body).build());
  }

  private KubernetesClientException failure() {
    return assertThrows(KubernetesClientException.class, this::patch);
  }

  private MatrixUser patch() {
    MatrixUser user = Clients.serialization().unmarshal(USER.formatted(1), MatrixUser.class);
    return new DirectWrites(client).patchStatus(user, JsonNodeFactory.instance.arrayNode());
  }
}
