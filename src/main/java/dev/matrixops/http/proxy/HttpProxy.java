package dev.matrixops.http.proxy;

import static java.net.HttpURLConnection.HTTP_PROXY_AUTH;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import okhttp3.Credentials;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.tls.HandshakeCertificates;
import org.jspecify.annotations.Nullable;

/** Takes a client through an http:// or https:// proxy. */
record HttpProxy(ProxyUrl proxy) {
  private static final String AUTHORIZATION = "Proxy-Authorization";

  void configure(OkHttpClient.Builder http) {
    // Unresolved, so that each connection looks the proxy up anew.
    http.proxy(
            new Proxy(
                Proxy.Type.HTTP, InetSocketAddress.createUnresolved(proxy.host(), proxy.port())))
        .proxyAuthenticator((route, challenge) -> answer(challenge))
        .addNetworkInterceptor(this::logInUnasked);
    if (proxy.scheme() == ProxyUrl.Scheme.HTTPS) {
      http.socketFactory(tls(http));
    }
  }

  /** OkHttp would wait for a challenge, but a write to Synapse may not be sent a second time. */
  private Response logInUnasked(Interceptor.Chain chain) throws IOException {
    if (isTunnelled(chain.request())) {
      return chain.proceed(chain.request());
    }
    Response response = chain.proceed(withLogin(chain.request()));
    if (response.code() == HTTP_PROXY_AUTH) {
      response.close();
      throw ProxyException.loginRefused(proxy);
    }
    return response;
  }

  /** For a CONNECT, and for a WebSocket without TLS, which passes no network interceptor. */
  private @Nullable Request answer(Response challenge) throws ProxyException {
    Request request = challenge.request();
    if (isTunnelled(request)) {
      // This challenge is the server's own, and the password is not for it.
      return null;
    }
    boolean beforeFirstTry = "OkHttp-Preemptive".equals(challenge.header("Proxy-Authenticate"));
    if (!beforeFirstTry && (proxy.login().isEmpty() || request.header(AUTHORIZATION) != null)) {
      throw ProxyException.loginRefused(proxy);
    }
    return withLogin(request);
  }

  private Request withLogin(Request request) {
    return proxy
        .login()
        .map(login -> Credentials.basic(login.user().reveal(), login.password().reveal(), UTF_8))
        .map(basic -> request.newBuilder().header(AUTHORIZATION, basic).build())
        .orElse(request);
  }

  private static boolean isTunnelled(Request request) {
    return request.isHttps() && !request.method().equals("CONNECT");
  }

  /** OkHttp knows no TLS to a proxy, but does not mind a socket that brings its own. */
  private static UnconnectedSockets tls(OkHttpClient.Builder http) {
    var trust = new HandshakeCertificates.Builder().addPlatformTrustedCertificates();
    for (X509Certificate ca :
        requireNonNull(http.build().x509TrustManager()).getAcceptedIssuers()) {
      trust.addTrustedCertificate(ca);
    }
    SSLSocketFactory factory = trust.build().sslSocketFactory();
    return new UnconnectedSockets(
        () -> {
          SSLSocket socket = (SSLSocket) factory.createSocket();
          SSLParameters parameters = socket.getSSLParameters();
          parameters.setEndpointIdentificationAlgorithm("HTTPS");
          socket.setSSLParameters(parameters);
          return socket;
        });
  }
}
