package dev.matrixops.http.proxy;

import java.net.InetAddress;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Decides the route to a server from the environment. It resolves no name. */
final class ProxyRules {
  private static final Pattern IN_CLUSTER =
      Pattern.compile("([^.:]+|.+\\.svc|.+\\.svc\\..+|.+\\.cluster\\.local)\\.?");

  private final Map<String, String> environment;
  private final Optional<String> proxyUrl;
  private final Predicate<String> exempt;

  private ProxyRules(
      Map<String, String> environment, Optional<String> proxyUrl, Predicate<String> exempt) {
    this.environment = environment;
    this.proxyUrl = proxyUrl;
    this.exempt = exempt;
  }

  static ProxyRules forCluster(Map<String, String> environment, Optional<String> proxyUrl) {
    return new ProxyRules(environment, proxyUrl, host -> false);
  }

  /** A proxy that a platform injects into every Pod must not get to see an admin's token. */
  static ProxyRules forHomeservers(Map<String, String> environment) {
    return new ProxyRules(environment, Optional.empty(), IN_CLUSTER.asMatchPredicate());
  }

  /** Throws as {@link ProxyUrl#parse} does, but only for a proxy that this server would use. */
  Route routeTo(HttpUrl server) {
    if (proxyUrl.isPresent()) {
      return new Route.Through(ProxyUrl.parse("the kubeconfig's proxy-url", proxyUrl.get()));
    }
    Optional<Variable> proxy = variable(server.isHttps() ? "HTTPS_PROXY" : "HTTP_PROXY");
    if (proxy.isEmpty()) {
      return new Route.Unstated();
    }
    boolean direct =
        isLoopback(server.host())
            || exempt.test(server.host())
            || variable("NO_PROXY").filter(list -> NoProxy.covers(list.value, server)).isPresent();
    return direct
        ? new Route.Direct()
        : new Route.Through(ProxyUrl.parse(proxy.get().name, proxy.get().value));
  }

  private record Variable(String name, String value) {}

  private Optional<Variable> variable(String upperCase) {
    return Stream.of(upperCase, upperCase.toLowerCase(Locale.ROOT))
        .map(name -> new Variable(name, environment.getOrDefault(name, "")))
        .filter(variable -> !variable.value.isBlank())
        .findFirst();
  }

  private static boolean isLoopback(String host) {
    return host.equals("localhost")
        || IpAddresses.parse(host).filter(InetAddress::isLoopbackAddress).isPresent();
  }
}
