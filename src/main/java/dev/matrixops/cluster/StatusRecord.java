package dev.matrixops.cluster;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.status.StatusField;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One pass's edits to a resource's status and finalizer. Only what differs is sent, field by field,
 * so agreement costs no write and fields of a newer version survive.
 */
public final class StatusRecord<R extends MatrixResource> {
  private static final ObjectMapper JSON =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

  private final DirectWrites writes;
  private final ResourceCache<R> cache;
  private final R original;
  private final Map<String, Optional<Object>> edits = new LinkedHashMap<>();
  private R stored;
  private @Nullable JsonNode storedStatus;
  private boolean irreplaceable;
  private boolean gone;

  public StatusRecord(KubernetesClient client, ResourceCache<R> cache, R resource) {
    this.writes = new DirectWrites(client);
    this.cache = cache;
    this.original = resource;
    this.stored = resource;
  }

  /** The resource as it was when the pass began. */
  public R resource() {
    return original;
  }

  /** Edits a field of the status. Null or an empty list removes it. Nothing is sent yet. */
  public <T> void set(StatusField<? super R, T> field, @Nullable T value) {
    set(field.name(), value instanceof List<?> list && list.isEmpty() ? null : value);
  }

  /** The same by the field's name; null removes it. */
  public void set(String field, @Nullable Object value) {
    edits.put(field, Optional.ofNullable(value));
  }

  /** The field's value, counting edits. */
  @SuppressWarnings("unchecked") // The typed setter takes nothing but a T for this field.
  public <T> Optional<T> get(StatusField<? super R, T> field) {
    Optional<Object> edit = edits.get(field.name());
    return edit != null ? (Optional<T>) edit : Optional.ofNullable(field.reader().apply(stored));
  }

  /** Whether the field has a value, counting edits. */
  public boolean has(String field) {
    Optional<Object> edit = edits.get(field);
    return edit != null ? edit.isPresent() : storedStatus().has(field);
  }

  /** Stores what has happened, whatever became of the spec meanwhile. */
  public void save() {
    patchStatus(
        operation("test", "/metadata/uid", TextNode.valueOf(original.getMetadata().getUid())));
  }

  /**
   * Stores what is about to happen. It fails if anybody has changed the resource since the pass
   * began.
   */
  public void checkpoint() {
    patchStatus(unchanged());
  }

  /** Says that the edits hold something that no later pass could find out again. */
  public void markIrreplaceable() {
    irreplaceable = true;
  }

  /** For a pass that failed: saves the edits if they are irreplaceable. */
  public void salvage() {
    if (irreplaceable) {
      save();
    }
  }

  /** Says that the resource no longer exists, so that no edit of its status is sent. */
  public void markGone() {
    gone = true;
  }

  /** Adds or removes our finalizer at once. */
  public void setFinalizer(boolean wanted) {
    if (stored.hasFinalizer(Contract.CLEANUP_FINALIZER) == wanted) {
      return;
    }
    List<String> finalizers = new ArrayList<>(stored.getFinalizers());
    finalizers.remove(Contract.CLEANUP_FINALIZER);
    if (wanted) {
      finalizers.add(Contract.CLEANUP_FINALIZER);
    }
    ArrayNode patch =
        JSON.createArrayNode()
            .add(unchanged())
            .add(operation("add", "/metadata/finalizers", JSON.valueToTree(finalizers)));
    remember(writes.patch(stored, patch));
  }

  private void patchStatus(ObjectNode precondition) {
    if (edits.isEmpty()) {
      return;
    }
    JsonNode before = storedStatus();
    ArrayNode patch = JSON.createArrayNode();
    edits.forEach(
        (field, edit) -> {
          JsonNode value = edit.<JsonNode>map(JSON::valueToTree).orElse(NullNode.instance);
          if (value.isNull() ? before.has(field) : !value.equals(before.get(field))) {
            // The API server prunes a null, and unlike "remove" this cannot fail.
            patch.add(operation("add", "/status/" + field, value));
          }
        });
    if (!patch.isEmpty() && !gone) {
      if (before.isEmpty()) {
        patch.insert(0, operation("add", "/status", JSON.createObjectNode()));
      }
      remember(writes.patchStatus(stored, patch.insert(0, precondition)));
    }
    edits.clear();
    irreplaceable = false;
  }

  private ObjectNode unchanged() {
    // A save may have brought back a newer spec; then only the original version is sure to
    // conflict.
    R basis = stored.generation() == original.generation() ? stored : original;
    return operation(
        "replace",
        "/metadata/resourceVersion",
        TextNode.valueOf(basis.getMetadata().getResourceVersion()));
  }

  private JsonNode storedStatus() {
    if (storedStatus == null) {
      storedStatus = JSON.valueToTree(stored.status());
    }
    return storedStatus;
  }

  private void remember(R reply) {
    stored = reply;
    storedStatus = null;
    cache.wrote(reply);
  }

  private static ObjectNode operation(String op, String path, JsonNode value) {
    return JSON.createObjectNode().put("op", op).put("path", path).set("value", value);
  }
}
