package dev.matrixops.cluster;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.api.model.StatusBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.ByteArrayInputStream;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/**
 * The writes that each new user costs, sent straight through the HTTP layer of {@link
 * Clients#blocking}, with its credentials, fence and deadline. For each request, the client's own
 * methods would copy the resource, build an HTTP client and set a timer.
 */
record DirectWrites(KubernetesClient client) {

  /** Applies a JSON patch to the resource, and returns the result. */
  <R extends HasMetadata> R patch(R resource, ArrayNode operations) {
    return patch(resource, "", PatchType.JSON, operations);
  }

  /** The same for its status. */
  <R extends HasMetadata> R patchStatus(R resource, ArrayNode operations) {
    return patch(resource, "/status", PatchType.JSON, operations);
  }

  void create(Event event) {
    send(
        "POST",
        "api/v1/namespaces/" + event.getMetadata().getNamespace() + "/events",
        "application/json",
        client.getKubernetesSerialization().asJson(event));
  }

  /** Applies a JSON merge patch to the resource, and returns the result. */
  <R extends HasMetadata> R merge(R resource, ObjectNode patch) {
    return patch(resource, "", PatchType.JSON_MERGE, patch);
  }

  void create(Class<? extends HasMetadata> type, String namespace, ObjectNode resource) {
    send(
        "POST",
        String.join(
            "/",
            "apis",
            HasMetadata.getApiVersion(type),
            "namespaces",
            namespace,
            HasMetadata.getPlural(type)),
        "application/json",
        resource
            .put("apiVersion", HasMetadata.getApiVersion(type))
            .put("kind", HasMetadata.getKind(type))
            .toString());
  }

  private <R extends HasMetadata> R patch(
      R resource, String subresource, PatchType form, JsonNode patch) {
    String path =
        String.join(
            "/",
            "apis",
            resource.getApiVersion(),
            "namespaces",
            resource.getMetadata().getNamespace(),
            resource.getPlural(),
            resource.getMetadata().getName() + subresource);
    byte[] reply = send("PATCH", path, form.getContentType(), patch.toString());
    @SuppressWarnings("unchecked") // An object's class is that of its type.
    Class<R> type = (Class<R>) resource.getClass();
    return read(reply, type)
        .filter(result -> result.getMetadata() != null)
        .filter(result -> result.getMetadata().getResourceVersion() != null)
        .orElseThrow(
            () -> new KubernetesClientException("The reply for " + path + " is no resource"));
  }

  private byte[] send(String method, String path, String contentType, String body) {
    // The base may have a path, and always ends with a slash.
    HttpRequest request =
        client
            .getHttpClient()
            .newHttpRequestBuilder()
            .uri(client.getMasterUrl() + path)
            .method(method, contentType, body)
            .build();
    HttpResponse<byte[]> reply;
    try {
      reply = client.getHttpClient().sendAsync(request, byte[].class).join();
    } catch (CompletionException e) {
      throw new KubernetesClientException(method + " " + path + " got no reply", e);
    }
    byte[] content = requireNonNullElse(reply.body(), new byte[0]);
    if (reply.isSuccessful()) {
      return content;
    }
    // A proxy in between answers with a page of its own.
    Status status =
        read(content, Status.class)
            .filter(found -> found.getMessage() != null)
            .orElseGet(() -> new StatusBuilder().withMessage("HTTP " + reply.code()).build());
    status.setCode(reply.code());
    throw new KubernetesClientException(status.getMessage(), reply.code(), status);
  }

  private <T> Optional<T> read(byte[] json, Class<T> type) {
    try {
      return Optional.ofNullable(
          client.getKubernetesSerialization().unmarshal(new ByteArrayInputStream(json), type));
    } catch (RuntimeException e) {
      return Optional.empty();
    }
  }
}
