package dev.matrixops.http.proxy;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** A request got no further than its proxy. The message holds no address and no password. */
public final class ProxyException extends IOException {
  private ProxyException(ProxyUrl proxy, String rest) {
    super("The proxy in " + proxy.source() + " " + rest);
  }

  /** What to tell the user, if a proxy is the cause of this error. */
  public static Optional<String> explain(Throwable error) {
    return Stream.iterate(error, Objects::nonNull, Throwable::getCause)
        .filter(ProxyException.class::isInstance)
        .findFirst()
        .map(Throwable::getMessage);
  }

  static ProxyException unreachable(ProxyUrl proxy) {
    return new ProxyException(proxy, "cannot be reached. Check its host and port.");
  }

  static ProxyException loginRefused(ProxyUrl proxy) {
    return new ProxyException(
        proxy, "wants another user name or password. Put them in its URL, percent-encoded.");
  }

  static ProxyException noConnection(ProxyUrl proxy, String answer) {
    return new ProxyException(
        proxy,
        "did not connect to the server ("
            + answer
            + "). Check that the server runs, and that the proxy allows its host and port.");
  }

  static ProxyException notSocks(ProxyUrl proxy) {
    return new ProxyException(proxy, "does not speak SOCKS5. Check its scheme and port.");
  }
}
