package dev.matrixops.http.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matrixops.stack.Io;
import dev.matrixops.stack.Loopback;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLHandshakeException;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.SocketEffect;
import okhttp3.Call;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okhttp3.WebSocket;
import okhttp3.WebSocketListener;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 45, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ProxiesTest {
  private static final String LOGIN = "gate:s%C3%A9same%40@";
  private static final HeldCertificate TRUSTED =
      new HeldCertificate.Builder()
          .addSubjectAlternativeName("server.test")
          .addSubjectAlternativeName("proxy.test")
          .build();

  private final MockWebServer server = new MockWebServer();
  private ForwardingProxy proxy;
  private String url;

  @AfterEach
  void stop() {
    if (proxy != null) {
      proxy.close();
    }
    server.close();
  }

  static List<Object[]> everyProxyToEveryServer() {
    return List.of("http", "https", "socks5").stream()
        .flatMap(kind -> List.of("http", "https").stream().map(to -> new Object[] {kind, to}))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("everyProxyToEveryServer")
  void theProxyIsAskedOnceAndTheServerNeverSeesItsPassword(String kind, String scheme)
      throws Exception {
    OkHttpClient client = start(kind, LOGIN, scheme);
    server.enqueue(new MockResponse.Builder().body("done").build());

    assertThat(post(client).body().string()).isEqualTo("done");
    assertThat(server.takeRequest().getHeaders().get("Proxy-Authorization")).isNull();
    assertThat(proxy.requests()).singleElement().asString().endsWith(" server.test");
  }

  @ParameterizedTest
  @MethodSource("everyProxyToEveryServer")
  void aWatchGetsThrough(String kind, String scheme) throws Exception {
    OkHttpClient client = start(kind, LOGIN, scheme);
    server.enqueue(
        new MockResponse.Builder()
            .webSocketUpgrade(
                new WebSocketListener() {
                  @Override
                  public void onOpen(WebSocket socket, Response response) {
                    socket.send("event");
                  }
                })
            .build());
    CompletableFuture<String> heard = new CompletableFuture<>();

    WebSocket watch =
        client.newWebSocket(
            new Request.Builder().url(url).build(),
            new WebSocketListener() {
              @Override
              public void onMessage(WebSocket socket, String text) {
                heard.complete(text);
              }

              @Override
              public void onFailure(WebSocket socket, Throwable error, Response response) {
                heard.completeExceptionally(error);
              }
            });

    assertThat(heard.get(30, TimeUnit.SECONDS)).isEqualTo("event");
    watch.cancel();
  }

  @ParameterizedTest
  @MethodSource("everyProxyToEveryServer")
  void aWrongOrMissingPasswordIsBlamedOnTheProxy(String kind, String scheme) throws IOException {
    OkHttpClient wrong = start(kind, "gate:wrong@", scheme);
    OkHttpClient missing = client(proxyUrl(kind, "", proxy.port()));

    for (OkHttpClient client : List.of(wrong, missing)) {
      assertBlamed(client, "wants another user name or password");
    }
    assertThat(server.getRequestCount()).isZero();
  }

  @Test
  void aServerThatAsksForTheProxysPasswordDoesNotGetIt() throws IOException {
    OkHttpClient client = start("http", LOGIN, "https");
    server.enqueue(new MockResponse.Builder().code(407).build());
    server.enqueue(new MockResponse.Builder().build());

    assertThat(post(client).code()).isEqualTo(407);
    assertThat(server.getRequestCount()).isOne();
  }

  @ParameterizedTest
  @CsvSource({
    "http, https://elsewhere.test, CONNECT elsewhere.test, HTTP 403",
    "socks5, https://elsewhere.test, SOCKS elsewhere.test, SOCKS reply 2",
    "socks5, https://192.0.2.1, SOCKS 192.0.2.1, SOCKS reply 2",
    "socks5, https://[2001:db8::1], SOCKS [2001:db8:0:0:0:0:0:1], SOCKS reply 2"
  })
  void aRefusedDestinationIsBlamedOnTheProxy(
      String kind, String destination, String request, String answer) {
    proxy = ForwardingProxy.plain();
    url = destination;

    assertBlamed(
        client(proxyUrl(kind, "", proxy.port())), "did not connect to the server (" + answer + ")");
    assertThat(proxy.requests()).containsExactly(request);
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "https", "socks5"})
  void aProxyThatIsDownIsBlamed(String kind) {
    url = "https://server.test";

    assertBlamed(client(proxyUrl(kind, LOGIN, Loopback.freePort())), "cannot be reached");
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "https", "socks5"})
  void aCallsDeadlineHoldsForAProxyThatSaysNothing(String kind) throws IOException {
    url = "https://server.test";
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName(Loopback.HOST))) {
      OkHttpClient client =
          client(proxyUrl(kind, "", silent.getLocalPort()))
              .newBuilder()
              .connectTimeout(Duration.ZERO)
              .readTimeout(Duration.ZERO)
              .writeTimeout(Duration.ZERO)
              .callTimeout(Duration.ofMillis(300))
              .build();

      assertThatThrownBy(() -> post(client)).isInstanceOf(InterruptedIOException.class);
    }
  }

  @ParameterizedTest
  @MethodSource("everyProxyToEveryServer")
  void aCallCanBeCancelledWhileTheServerSaysNothing(String kind, String scheme) throws Exception {
    OkHttpClient client =
        start(kind, LOGIN, scheme).newBuilder().readTimeout(Duration.ZERO).build();
    server.enqueue(new MockResponse.Builder().onResponseStart(SocketEffect.Stall.INSTANCE).build());
    Call call = client.newCall(new Request.Builder().url(url).build());
    CompletableFuture<Response> reply = CompletableFuture.supplyAsync(() -> Io.get(call::execute));
    server.takeRequest();

    call.cancel();

    assertThatThrownBy(reply::join).hasCauseInstanceOf(UncheckedIOException.class);
  }

  @Test
  void aProxysCertificateMustBeTrusted() {
    proxy =
        ForwardingProxy.withTls(
            new HeldCertificate.Builder().addSubjectAlternativeName("proxy.test").build());

    assertNoHandshakeWith("https://proxy.test:" + proxy.port());
  }

  @Test
  void aProxysCertificateMustHaveItsName() {
    proxy = ForwardingProxy.withTls(TRUSTED);

    assertNoHandshakeWith("https://" + proxy.address());
  }

  private void assertNoHandshakeWith(String proxyUrl) {
    url = "http://server.test";
    assertThatThrownBy(() -> post(client(proxyUrl))).isInstanceOf(SSLHandshakeException.class);
    assertThat(proxy.requests()).isEmpty();
  }

  private void assertBlamed(OkHttpClient client, String words) {
    assertThatThrownBy(() -> post(client))
        .extracting(error -> ProxyException.explain(error).orElseGet(error::toString))
        .asString()
        .startsWith("The proxy in the kubeconfig's proxy-url " + words);
  }

  private OkHttpClient start(String kind, String login, String scheme) throws IOException {
    if (scheme.equals("https")) {
      server.useHttps(
          new HandshakeCertificates.Builder().heldCertificate(TRUSTED).build().sslSocketFactory());
    }
    server.start(InetAddress.getByName(Loopback.HOST), 0);
    proxy = kind.equals("https") ? ForwardingProxy.withTls(TRUSTED) : ForwardingProxy.plain();
    proxy.requiring("gate", "s\u00e9same@");
    url = proxy.publish("server.test", scheme + "://" + Loopback.HOST + ":" + server.getPort());
    return client(proxyUrl(kind, login, proxy.port()));
  }

  private static String proxyUrl(String kind, String login, int port) {
    return kind
        + "://"
        + login
        + (kind.equals("socks5") ? Loopback.HOST : "proxy.test")
        + ":"
        + port;
  }

  private OkHttpClient client(String proxyUrl) {
    var trust =
        new HandshakeCertificates.Builder().addTrustedCertificate(TRUSTED.certificate()).build();
    OkHttpClient.Builder http =
        new OkHttpClient.Builder()
            .sslSocketFactory(trust.sslSocketFactory(), trust.trustManager())
            .dns(ProxiesTest::onlyTheProxy);
    new Proxies(ProxyRules.forCluster(Map.of(), Optional.of(proxyUrl)))
        .configure(http, HttpUrl.get(url));
    return http.build();
  }

  private static List<InetAddress> onlyTheProxy(String host) throws UnknownHostException {
    assertThat(host).isEqualTo("proxy.test");
    return List.of(InetAddress.getByAddress(host, new byte[] {127, 0, 0, 1}));
  }

  private Response post(OkHttpClient client) throws IOException {
    RequestBody body = RequestBody.create("{}", null);
    return client.newCall(new Request.Builder().url(url).post(body).build()).execute();
  }
}
