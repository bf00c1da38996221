package dev.matrixops.cluster;

import dev.matrixops.http.proxy.Proxies;
import io.fabric8.kubernetes.api.model.Cluster;
import io.fabric8.kubernetes.api.model.NamedCluster;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.internal.KubeConfigUtils;
import io.fabric8.kubernetes.client.okhttp.OkHttpClientFactory;
import java.io.File;
import java.util.Objects;
import java.util.Optional;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;

/**
 * Reaches the API server by the route that kubectl would take. The library's own rules differ: it
 * fails on a "*" in NO_PROXY, and passes over an http:// proxy-url for an https:// server.
 */
class ProxiedHttp extends OkHttpClientFactory {
  private final Proxies proxies;
  private final Optional<HttpUrl> server;

  /** Takes the library's proxy settings out of {@code config}, so that it applies none of them. */
  ProxiedHttp(Config config) {
    config.setHttpProxy(null);
    config.setHttpsProxy(null);
    this.proxies = Proxies.forCluster(proxyUrl(config));
    this.server = Optional.ofNullable(HttpUrl.parse(config.getMasterUrl()));
  }

  @Override
  protected void additionalConfig(OkHttpClient.Builder http) {
    Ciphers.preferCheapest(http);
    try {
      server.ifPresent(url -> proxies.configure(http, url));
    } catch (IllegalArgumentException e) {
      throw new ClusterException(String.valueOf(e.getMessage()));
    }
  }

  /** From the file, since a Config does not say whether its proxy came from there. */
  private static Optional<String> proxyUrl(Config config) {
    File kubeconfig = config.getFileWithCluster();
    if (kubeconfig == null) {
      return Optional.empty();
    }
    String name = config.getCurrentContext().getContext().getCluster();
    return KubeConfigUtils.parseConfig(kubeconfig).getClusters().stream()
        .filter(cluster -> Objects.equals(name, cluster.getName()))
        .findFirst()
        .map(NamedCluster::getCluster)
        .map(Cluster::getProxyUrl)
        .filter(url -> !url.isEmpty());
  }
}
