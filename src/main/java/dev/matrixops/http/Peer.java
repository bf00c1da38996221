package dev.matrixops.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.http.proxy.Proxies;
import java.io.ByteArrayInputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.tls.HandshakeCertificates;

/**
 * The way to one server: its URL, whom to trust there, and how many requests it may have at once.
 */
public final class Peer {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

  final HttpUrl url;
  final OkHttpClient http;
  final Slots slots;
  final Dialect dialect;

  /**
   * Sends nothing yet.
   *
   * @param caPem certificates to trust in place of the system's
   * @throws IllegalArgumentException with a message for the user
   */
  public Peer(
      String url, Optional<String> caPem, int leastAtOnce, int mostAtOnce, Dialect dialect) {
    HttpUrl parsed = HttpUrl.parse(url);
    if (parsed == null
        || !parsed.username().isEmpty()
        || !parsed.password().isEmpty()
        || parsed.query() != null) {
      throw new IllegalArgumentException(
          "The URL is not valid. It should look like http://"
              + dialect.name().toLowerCase(Locale.ROOT)
              + ".matrix.svc:8008.");
    }
    this.url = parsed;
    this.dialect = dialect;
    this.slots = new Slots(leastAtOnce, mostAtOnce, dialect);
    OkHttpClient.Builder http =
        new OkHttpClient.Builder()
            .followRedirects(false)
            // A write is never sent twice, so it must not meet a connection that a proxy has closed
            // as idle.
            .connectionPool(new ConnectionPool(mostAtOnce, 1, TimeUnit.SECONDS))
            .protocols(List.of(Protocol.HTTP_1_1))
            .connectTimeout(CONNECT_TIMEOUT)
            // Each call has one deadline for all of its parts.
            .readTimeout(Duration.ZERO)
            .writeTimeout(Duration.ZERO);
    caPem
        .map(Peer::trusting)
        .ifPresent(trust -> http.sslSocketFactory(trust.sslSocketFactory(), trust.trustManager()));
    Proxies.forHomeservers().configure(http, parsed);
    if (!parsed.isHttps()) {
      // This spares a short run the reading of every CA. A proxy with TLS has taken its own by now.
      http.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
    }
    this.http = http.build();
  }

  /** Throws an IllegalArgumentException, with a message for the user, if the text has none. */
  public static HandshakeCertificates trusting(String pem) {
    try {
      var certificates =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)));
      if (certificates.isEmpty()) {
        throw new CertificateException();
      }
      var trust = new HandshakeCertificates.Builder();
      certificates.forEach(
          certificate -> trust.addTrustedCertificate((X509Certificate) certificate));
      return trust.build();
    } catch (CertificateException e) {
      throw new IllegalArgumentException(
          "The CA holds no certificate. It should be PEM text that starts with -----BEGIN"
              + " CERTIFICATE-----.",
          e);
    }
  }
}
