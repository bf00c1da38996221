package dev.matrixops.http.proxy;

import java.net.Proxy;
import java.util.Optional;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;

/** Applies this process's HTTPS_PROXY, HTTP_PROXY and NO_PROXY to an HTTP client. */
public final class Proxies {
  private final ProxyRules rules;

  Proxies(ProxyRules rules) {
    this.rules = rules;
  }

  /** For the API server. A kubeconfig's {@code proxy-url} goes before the variables. */
  public static Proxies forCluster(Optional<String> proxyUrl) {
    return new Proxies(ProxyRules.forCluster(System.getenv(), proxyUrl));
  }

  /** For Synapse, which is reached directly under a name that belongs to the cluster. */
  public static Proxies forHomeservers() {
    return new Proxies(ProxyRules.forHomeservers(System.getenv()));
  }

  /**
   * Sets up a client that talks only to {@code server}. Call it after the client has its CA, which
   * is trusted for an https:// proxy too.
   *
   * @throws IllegalArgumentException with a message for the user, if this server's proxy is
   *     malformed
   */
  public void configure(OkHttpClient.Builder http, HttpUrl server) {
    Route route = rules.routeTo(server);
    if (route instanceof Route.Direct) {
      http.proxy(Proxy.NO_PROXY);
    } else if (route instanceof Route.Through through) {
      ProxyUrl proxy = through.proxy();
      Blame blame = new Blame(proxy);
      // A client that is derived from another has its settings already.
      if (http.interceptors().contains(blame)) {
        return;
      }
      http.addInterceptor(blame);
      if (proxy.scheme() == ProxyUrl.Scheme.SOCKS5) {
        Socks5Socket.configure(http, proxy);
      } else {
        new HttpProxy(proxy).configure(http);
      }
    }
  }
}
