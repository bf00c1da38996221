package dev.matrixops.hack.soak;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.GenericKubernetesResourceList;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.NonNamespaceOperation;
import io.fabric8.kubernetes.client.dsl.Resource;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okio.ByteString;

/** The soak's namespace, as the people who edit it see it. */
final class Manifests {
  static final String NAMESPACE = "default";

  private final KubernetesClient client;

  /** The last word on each object, while a commit is being prepared. */
  private final Map<String, Runnable> staged = new LinkedHashMap<>();

  private boolean staging;

  Manifests(KubernetesClient client) {
    this.client = client;
  }

  static JsonNode of(String kind, String name, JsonNode spec) {
    return head(kind, name).set("spec", spec);
  }

  /** The reason of the Ready condition. */
  static String reason(JsonNode resource) {
    return resource.at("/status/conditions/0/reason").asText();
  }

  /** Whether the status is about the present spec, and no deletion is under way. */
  static boolean isCurrent(JsonNode resource) {
    return resource.at("/status/observedGeneration").asLong()
            == resource.at("/metadata/generation").asLong()
        && !resource.path("metadata").has("deletionTimestamp");
  }

  /** Holds all changes back until {@link #push}. */
  void stage() {
    staging = true;
  }

  void push() {
    staging = false;
    staged.values().forEach(Runnable::run);
    staged.clear();
  }

  void apply(String kind, String name, JsonNode spec) {
    change(kind, name, () -> apply(of(kind, name, spec)));
  }

  void putSecret(String name, String key, String value) {
    JsonNode content =
        Json.object(
            "metadata", Json.object("labels", Json.object("matrixops.dev/watch", "true")),
            "data", Json.object(key, ByteString.encodeUtf8(value).base64()));
    change("Secret", name, () -> apply(Json.merge(head("Secret", name), content)));
  }

  void delete(String kind, String name) {
    change(kind, name, () -> objects(kind).withName(name).delete());
  }

  /** The missing node if there is none. */
  JsonNode get(String kind, String name) {
    GenericKubernetesResource object = objects(kind).withName(name).get();
    return object == null ? MissingNode.getInstance() : Json.of(object);
  }

  Map<String, JsonNode> byName(String kind) {
    return objects(kind).list().getItems().stream()
        .collect(Collectors.toMap(object -> object.getMetadata().getName(), Json::of));
  }

  /** The MatrixUsers and the UserRatelimits, whose names differ. */
  Map<String, JsonNode> resources() {
    Map<String, JsonNode> all = new TreeMap<>(byName("MatrixUser"));
    all.putAll(byName("UserRatelimit"));
    return all;
  }

  /** Each object with its version, which any write changes. */
  Set<String> versions() {
    return Stream.of("MatrixHomeserver", "MatrixUser", "UserRatelimit", "Secret")
        .flatMap(
            kind ->
                byName(kind).values().stream()
                    .map(object -> object.path("metadata"))
                    .map(
                        metadata ->
                            "%s %s, version %s"
                                .formatted(
                                    kind, metadata.path("name"), metadata.path("resourceVersion"))))
        .collect(Collectors.toSet());
  }

  private void change(String kind, String name, Runnable write) {
    if (staging) {
      staged.put(kind + "/" + name, write);
    } else {
      write.run();
    }
  }

  private void apply(JsonNode manifest) {
    objects(manifest.path("kind").asText())
        .resource(
            client
                .getKubernetesSerialization()
                .convertValue(manifest, GenericKubernetesResource.class))
        .fieldManager("soak")
        .forceConflicts()
        .serverSideApply();
  }

  private static ObjectNode head(String kind, String name) {
    return Json.object(
        "apiVersion", apiVersion(kind), "kind", kind, "metadata", Json.object("name", name));
  }

  private static String apiVersion(String kind) {
    return kind.equals("Secret") ? "v1" : "matrixops.dev/v1alpha1";
  }

  private NonNamespaceOperation<
          GenericKubernetesResource,
          GenericKubernetesResourceList,
          Resource<GenericKubernetesResource>>
      objects(String kind) {
    return client.genericKubernetesResources(apiVersion(kind), kind).inNamespace(NAMESPACE);
  }
}
