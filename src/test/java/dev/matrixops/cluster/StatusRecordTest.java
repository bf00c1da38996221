package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.matrixops.api.MatrixUser;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.ConfigBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Map;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.SocketEffect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which an API server, or a proxy before it, may answer. */
class StatusRecordTest {
  private static final String USER =
      """
      {"apiVersion": "matrixops.dev/v1alpha1", "kind": "MatrixUser", "spec": {"userId": "a"},
       "metadata": {"namespace": "team", "name": "a.b", "resourceVersion": "1"}}
      """;

  private final MockWebServer server = new MockWebServer();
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
    Runnable fence = () -> {};
    client = Clients.blocking(Clients.create(config, fence), fence);
  }

  @AfterEach
  void stop() {
    client.close();
    server.close();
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

    assertThat(failure().getCode()).isEqualTo(502);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{}", "{\"metadata\": null}", "{\"kind\"", "<h1>Log in</h1>"})
  void aSuccessWithoutTheResourceIsAFailure(String page) {
    answer(200, page);

    assertThrows(KubernetesClientException.class, this::patch);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void givesUpOnAnAnswerThatNeverBeginsOrNeverEnds(boolean begins) {
    client.close();
    connect(Duration.ofSeconds(2));
    var reply = new MockResponse.Builder().body(USER);
    SocketEffect stall = SocketEffect.Stall.INSTANCE;
    server.enqueue((begins ? reply.onResponseBody(stall) : reply.onResponseStart(stall)).build());

    assertThrows(KubernetesClientException.class, this::patch);
    assertThat(server.getRequestCount()).isOne();
  }

  private void answer(int code, String body) {
    server.enqueue(new MockResponse.Builder().code(code).body(body).build());
  }

  private KubernetesClientException failure() {
    return assertThrows(KubernetesClientException.class, this::patch);
  }

  private void patch() {
    MatrixUser user = Clients.serialization().unmarshal(USER, MatrixUser.class);
    var record = new StatusRecord<>(client, new ResourceCache<MatrixUser>(Map.of()), user);
    record.set("origin", "Created");
    record.checkpoint();
  }
}
