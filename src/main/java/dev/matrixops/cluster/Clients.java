package dev.matrixops.cluster;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.util.StdConverter;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.UserRatelimit;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.RequestConfig;
import io.fabric8.kubernetes.client.RequestConfigBuilder;
import io.fabric8.kubernetes.client.http.BasicBuilder;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.Interceptor;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes the operator's Kubernetes client. */
public final class Clients {
  /** These take about a minute where each is refused at once, and four where each times out. */
  private static final int INFORMER_RETRIES = 20;

  private Clients() {}

  /** Finds the cluster as kubectl does. */
  public static Config discover() {
    return discover(Optional.empty());
  }

  /** The same, with this context in place of the current one. */
  public static Config discover(Optional<String> context) {
    Config config;
    try {
      config = Config.autoConfigure(context.orElse(null));
    } catch (RuntimeException e) {
      // The parser's message would quote the file, credentials and all.
      throw new ClusterException(
          "The kubeconfig cannot be read. Check it with: kubectl config view");
    }
    // The client would fall back to the current context, which is another cluster.
    if (context.isPresent()
        && !context.equals(
            Optional.ofNullable(config.getCurrentContext()).map(NamedContext::getName))) {
      throw new ClusterException(
          "The kubeconfig has no context "
              + context.get()
              + ". List them with: kubectl config get-contexts");
    }
    if (config.getCurrentContext() == null && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
      throw new ClusterException(
          "No Kubernetes cluster is configured. Set KUBECONFIG to a file with a current context, or"
              + " run in a Pod.");
    }
    return config;
  }

  /**
   * A client whose resources hold only the metadata that the operator reads. They must therefore be
   * patched, never replaced.
   *
   * @param fence runs right before each write other than to a lease, and throws to stop it
   */
  public static KubernetesClient create(Config config, Runnable fence) {
    config.setUserAgent(Contract.OPERATOR);
    config.setMaxConcurrentRequests(256);
    config.setMaxConcurrentRequestsPerHost(256);
    config.setRequestRetryBackoffLimit(2);
    config.setWatchReconnectInterval(250);
    return builder(config, fence).withHttpClientFactory(new ProxiedHttp(config)).build();
  }

  /**
   * The same client for informers. One whose first list fails ends for good, and takes the process
   * with it, so this one waits out an API server that is busy.
   */
  public static KubernetesClient patient(KubernetesClient client) {
    return withRetries(client, INFORMER_RETRIES);
  }

  /** A client of the same cluster for the passes: cheaper for each request, but it cannot watch. */
  public static KubernetesClient blocking(KubernetesClient watching, Runnable fence) {
    // The same Config, not a copy: it knows where a rotated token is to be found.
    Config config = watching.getConfiguration();
    var http = new BlockingHttp(config, Duration.ofMillis(config.getRequestTimeout()));
    // A failed pass is retried as a whole, from fresh reads.
    return withRetries(builder(config, fence).withHttpClientFactory(http).build(), 0);
  }

  private static KubernetesClient withRetries(KubernetesClient client, int retries) {
    RequestConfig requests =
        new RequestConfigBuilder(client.getConfiguration().getRequestConfig())
            .withRequestRetryBackoffLimit(retries)
            .build();
    return client.newClient(requests).adapt(KubernetesClient.class);
  }

  private static KubernetesClientBuilder builder(Config config, Runnable fence) {
    return new KubernetesClientBuilder()
        .withConfig(config)
        .withKubernetesSerialization(serialization())
        .withHttpClientBuilderConsumer(
            http -> http.addOrReplaceInterceptor("fence", new Fence(fence)));
  }

  /** Reads what a newer CRD may hold without failing. */
  static KubernetesSerialization serialization() {
    ObjectMapper mapper =
        new ObjectMapper()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.READ_UNKNOWN_ENUM_VALUES_USING_DEFAULT_VALUE)
            .registerModule(Unreadable.module())
            .addMixIn(ObjectMeta.class, WithoutManagedFields.class)
            .addMixIn(CustomResource.class, WithSlimMetadata.class);
    // Searching the class path would load every Kubernetes type there is.
    var serialization = new KubernetesSerialization(mapper, false);
    Stream.of(
            MatrixHomeserver.class,
            MatrixUser.class,
            UserRatelimit.class,
            MatrixRoom.class,
            MatrixDirectory.class,
            Secret.class,
            Namespace.class,
            Status.class)
        .forEach(serialization::registerKubernetesResource);
    return serialization;
  }

  @JsonIgnoreProperties(value = "managedFields", ignoreUnknown = true)
  private interface WithoutManagedFields {}

  private interface WithSlimMetadata {
    @JsonDeserialize(converter = Slim.class)
    @SuppressWarnings("UnusedMethod") // Jackson reads the annotation.
    void setMetadata(ObjectMeta metadata);
  }

  private static final class Slim extends StdConverter<ObjectMeta, ObjectMeta> {
    @Override
    public ObjectMeta convert(ObjectMeta metadata) {
      Map<String, String> annotations =
          new HashMap<>(requireNonNullElse(metadata.getAnnotations(), Map.of()));
      annotations.keySet().removeIf(name -> !name.startsWith(Contract.GROUP + "/"));
      metadata.setAnnotations(Map.copyOf(annotations));
      String directory =
          requireNonNullElse(metadata.getLabels(), Map.<String, String>of())
              .get(Contract.DIRECTORY_LABEL);
      metadata.setLabels(
          directory == null ? Map.of() : Map.of(Contract.DIRECTORY_LABEL, directory.intern()));
      metadata.setOwnerReferences(List.of());
      metadata.setManagedFields(List.of());
      metadata.setAdditionalProperties(Map.of());
      return metadata;
    }
  }

  private record Fence(Runnable check) implements Interceptor {
    private static final Pattern FENCED = Pattern.compile("/api/v1/|/apis/" + Contract.GROUP);

    @Override
    public void before(BasicBuilder builder, HttpRequest request, RequestTags tags) {
      if (!request.method().equals("GET") && FENCED.matcher(request.uri().getPath()).find()) {
        check.run();
      }
    }
  }
}
