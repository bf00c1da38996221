package dev.matrixops.http;

import dev.matrixops.http.proxy.ProxyException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;

/** Says why no answer came. Exception messages hold IP addresses, so only the type is used. */
public final class Outages {
  private Outages() {}

  static RuntimeException of(IOException error, Dialect server) {
    return server.unreachable(
        ProxyException.explain(error).orElseGet(() -> explain(error, server.name(), "http://")));
  }

  /** {@code plain} is how a URL without TLS starts. */
  public static String explain(Throwable error, String server, String plain) {
    if (error instanceof SSLPeerUnverifiedException) {
      return "The certificate is for another host name. Use a URL that the certificate names.";
    }
    if (error instanceof SSLException) {
      return error.getCause() instanceof CertificateException
          ? "The certificate is expired or not trusted. Renew it, or name its CA in"
              + " spec.caSecretRef."
          : "The TLS handshake failed. Check whether the URL should start with " + plain + ".";
    }
    if (error instanceof UnknownHostException) {
      return "The URL's host name is not known. Check its spelling.";
    }
    if (error instanceof InterruptedIOException) {
      return Character.toUpperCase(server.charAt(0))
          + server.substring(1)
          + " did not answer in time. Check its load and the network policies in between.";
    }
    return "The connection to "
        + server
        + " failed. Check that it runs and that the URL's port is right.";
  }
}
