package dev.matrixops.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import java.util.Comparator;

/**
 * Tells which tool last wrote a resource, by the name of its field manager. That is the writer's
 * own claim, so it may order work but never permit any.
 */
public final class Authors {
  /** Exists only in the operator's copy of a resource, which has no managedFields. */
  private static final String NOTE = Contract.GROUP + "/author";

  private Authors() {}

  /** Empty when it is not known, or when the status answers the spec and nobody is waiting. */
  public static String of(MatrixResource resource) {
    return Contract.annotation(resource, NOTE);
  }

  /** Call this on a resource as the API server sent it. */
  static void note(JsonNode resource) {
    if (resource.at("/metadata/annotations") instanceof ObjectNode annotations) {
      annotations.remove(NOTE);
    }
    if (resource.at("/status/observedGeneration").equals(resource.at("/metadata/generation"))) {
      return;
    }
    resource
        .at("/metadata/managedFields")
        .valueStream()
        .filter(write -> write.path("fieldsV1").has("f:spec"))
        .max(Comparator.comparing(write -> write.path("time").asText()))
        .ifPresent(
            write ->
                resource
                    .withObject("/metadata/annotations")
                    .put(NOTE, write.path("manager").asText()));
  }
}
