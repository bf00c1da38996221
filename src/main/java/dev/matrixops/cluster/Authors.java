package dev.matrixops.cluster;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixResource;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Tells who last wrote a resource's spec: the field manager, and the application or release that a
 * GitOps tool has marked it with. That is the writer's own claim, so it may order work but never
 * permit any.
 */
public final class Authors {
  /** Exists only in the operator's copy of a resource, which has no managedFields. */
  private static final String NOTE = Contract.GROUP + "/author";

  /** Where Flux, Helm and Argo CD name it. */
  private static final List<JsonPointer> APPLICATION =
      Stream.of(
              "labels/kustomize.toolkit.fluxcd.io~1name",
              "annotations/meta.helm.sh~1release-name",
              "annotations/argocd.argoproj.io~1tracking-id",
              "labels/app.kubernetes.io~1instance")
          .map(path -> JsonPointer.compile("/metadata/" + path))
          .toList();

  private Authors() {}

  /** Empty when it is not known, or when the status answers the spec and nobody is waiting. */
  public static String of(MatrixResource resource) {
    return Objects.equals(resource.status().observedGeneration(), resource.generation())
        ? ""
        : ofSpec(resource);
  }

  /** The same, however long ago that was. */
  public static String ofSpec(MatrixResource resource) {
    return Contract.annotation(resource, NOTE);
  }

  /** Call this on a resource as the API server sent it. */
  static void note(JsonNode resource) {
    if (resource.at("/metadata/annotations") instanceof ObjectNode annotations) {
      annotations.remove(NOTE);
    }

    resource
        .at("/metadata/managedFields")
        .valueStream()
        .filter(write -> write.path("fieldsV1").has("f:spec"))
        .max(Comparator.comparing(write -> write.path("time").asText()))
        .map(write -> write.path("manager").asText() + application(resource))
        .ifPresent(
            author -> resource.withObject("/metadata/annotations").put(NOTE, author.intern()));
  }

  private static String application(JsonNode resource) {
    return APPLICATION.stream()
        .map(resource::at)
        .filter(JsonNode::isTextual)
        // After a colon, Argo CD goes on to name the resource.
        .map(name -> " " + name.asText().split(":", 2)[0])
        .findFirst()
        .orElse("");
  }
}
