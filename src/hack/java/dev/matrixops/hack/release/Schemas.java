package dev.matrixops.hack.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** A JSON schema for each version of each CRD, under the name that kubeconform looks for. */
final class Schemas {
  // The API server knows these fields, and so a CRD does not describe them.
  private static final String METADATA =
      """
      type: object
      properties:
        name: {type: string}
        namespace: {type: string}
        labels: {type: object, additionalProperties: {type: string}}
        annotations: {type: object, additionalProperties: {type: string}}
      """;

  private Schemas() {}

  static void write(Path crds, Path folder) {
    Io.run(() -> Files.createDirectories(folder));
    for (File file : crds.toFile().listFiles()) {
      JsonNode crd = Json.of(Io.read(file.toPath())).path("spec");
      String kind = crd.at("/names/kind").asText();
      for (JsonNode version : crd.path("versions")) {
        String name = version.path("name").asText();
        ObjectNode schema = version.withObject("/schema/openAPIV3Schema");
        refuseUnknownFields(schema);
        identify(schema, crd.path("group").asText() + "/" + name, kind);
        Io.write(
            folder.resolve(kind.toLowerCase(Locale.ROOT) + "_" + name + ".json"),
            schema.toPrettyString() + "\n");
      }
    }
  }

  /** A CRD means that without saying so, and a JSON schema has to say it. */
  private static void refuseUnknownFields(JsonNode node) {
    if (!(node instanceof ObjectNode schema)) {
      return;
    }
    schema.path("properties").forEach(Schemas::refuseUnknownFields);
    refuseUnknownFields(schema.path("items"));
    refuseUnknownFields(schema.path("additionalProperties"));
    if (schema.has("properties")
        && !schema.path("x-kubernetes-preserve-unknown-fields").asBoolean()) {
      schema.put("additionalProperties", false);
    }
  }

  private static void identify(ObjectNode schema, String apiVersion, String kind) {
    schema.put("$schema", "http://json-schema.org/draft-07/schema#").put("title", kind);
    schema.withArray("/required").add("apiVersion").add("kind").add("metadata");
    ObjectNode properties = schema.withObject("/properties");
    properties.set("apiVersion", Json.object("const", apiVersion));
    properties.set("kind", Json.object("const", kind));
    properties.set("metadata", Json.of(METADATA));
  }
}
