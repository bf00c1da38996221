package dev.matrixops.api;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Generates the CRDs from the Java types, and adds what the generator has no annotation for. */
final class CrdSource {
  private static final KubernetesSerialization YAML = new KubernetesSerialization();
  private static final String READY = ".status.conditions[?(@.type==\"Ready\")]";

  private CrdSource() {}

  /** The text of each CRD, by file name. */
  static Map<String, String> generate(Path scratch) throws IOException {
    new CRDGenerator()
        .customResourceClasses(
            List.of(
                MatrixHomeserver.class,
                MatrixUser.class,
                UserRatelimit.class,
                MatrixRoom.class,
                MatrixDirectory.class))
        .inOutputDir(scratch.toFile())
        .generate();
    Map<String, String> files = new TreeMap<>();
    try (Stream<Path> generated = Files.list(scratch)) {
      for (Path file : generated.toList()) {
        ObjectNode crd =
            YAML.convertValue(YAML.unmarshal(Files.readString(file), Map.class), ObjectNode.class);
        complete(crd);
        files.put(
            crd.at("/spec/names/plural").asText() + ".yaml",
            "# Generated from the Java types by hack/generate. Do not edit.\n"
                + YAML.asYaml(crd).substring("---\n".length()));
      }
    }
    return files;
  }

  private static void complete(ObjectNode crd) {
    ObjectNode version = (ObjectNode) crd.at("/spec/versions/0");
    ObjectNode schema = (ObjectNode) version.at("/schema/openAPIV3Schema");
    schema.putArray("required").add("spec");
    ((ObjectNode) schema.at("/properties/spec")).put("description", "What is declared.");
    ((ObjectNode) schema.at("/properties/status"))
        .put("description", "What the operator found. Only the operator writes it.")
        // Without a status, kstatus would take a new resource for healthy.
        .putObject("default")
        .put("observedGeneration", -1);
    ((ObjectNode) schema.at("/properties/status/properties/conditions"))
        .put("x-kubernetes-list-type", "map")
        .putArray("x-kubernetes-list-map-keys")
        .add("type");
    // managedFields then names each condition rather than each of its fields. The API server
    // converts that record several times for every write.
    ((ObjectNode) schema.at("/properties/status/properties/conditions/items"))
        .put("x-kubernetes-map-type", "atomic");
    for (String bound : List.of("minimum", "maximum")) {
      schema
          .findParents(bound)
          .forEach(field -> ((ObjectNode) field).put(bound, field.get(bound).asLong()));
    }
    addColumns(crd.at("/spec/names/kind").asText(), version.putArray("additionalPrinterColumns"));
  }

  private static void addColumns(String kind, ArrayNode columns) {
    if (kind.equals("MatrixHomeserver")) {
      column(columns, "Server", "string", ".status.serverName");
      column(columns, "Version", "string", ".status.version");
    } else if (kind.equals("MatrixRoom")) {
      column(columns, "Room", "string", ".spec.room");
      column(columns, "Members", "integer", ".status.members");
      column(columns, "Unlisted", "integer", ".status.unlistedCount");
    } else if (kind.equals("MatrixDirectory")) {
      column(columns, "People", "integer", ".status.people");
      column(columns, "Leavers", "integer", ".status.leavers");
      column(columns, "Skipped", "integer", ".status.skippedCount");
    } else {
      column(columns, "User ID", "string", ".status.userId");
    }
    if (kind.equals("UserRatelimit")) {
      column(columns, "Rate", "integer", ".spec.messagesPerSecond");
      column(columns, "Burst", "integer", ".spec.burstCount");
    }
    column(columns, "Ready", "string", READY + ".status");
    column(columns, "Reason", "string", READY + ".reason");
    // These come late so that the columns before them stay where scripts expect them.
    if (kind.equals("MatrixUser")) {
      column(columns, "State", "string", ".status.state");
      column(columns, "Admin", "boolean", ".status.admin");
    }
    column(columns, "Age", "date", ".metadata.creationTimestamp");
    column(columns, "Message", "string", READY + ".message").put("priority", 1);
  }

  private static ObjectNode column(ArrayNode columns, String name, String type, String path) {
    return columns.addObject().put("name", name).put("type", type).put("jsonPath", path);
  }
}
