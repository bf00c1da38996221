package dev.matrixops.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With {@code -Dregenerate}, this rewrites crds/ before it compares. */
class CrdsTest {
  private static final Path CRDS = Path.of("crds");
  private static Map<String, String> generated;

  @BeforeAll
  static void generate(@TempDir Path scratch) throws IOException {
    generated = CrdSource.generate(scratch);
    if (System.getProperty("regenerate") != null) {
      for (var file : generated.entrySet()) {
        Files.writeString(Files.createDirectories(CRDS).resolve(file.getKey()), file.getValue());
      }
    }
  }

  @Test
  void theFolderHoldsExactlyWhatTheTypesGenerate() throws IOException {
    assertThat(CRDS.toFile().list()).containsExactlyInAnyOrderElementsOf(generated.keySet());
    for (var file : generated.entrySet()) {
      assertThat(Files.readString(CRDS.resolve(file.getKey())))
          .as("%s is stale; run hack/generate", file.getKey())
          .isEqualTo(file.getValue());
    }
  }

  @Test
  void everyFieldIsDescribed() {
    assertThat(
            schemas()
                .flatMap(schema -> schema.findValues("properties").stream())
                .flatMap(CrdsTest::fields))
        .isNotEmpty()
        .allSatisfy(
            field ->
                assertThat(field.getValue().path("description").asText())
                    .as(field.getKey())
                    .isNotBlank());
  }

  @Test
  void everyStringAndListInASpecIsBounded() {
    assertThat(
            schemas()
                .map(schema -> schema.at("/properties"))
                .flatMap(CrdsTest::fields)
                .filter(field -> field.getKey().equals("spec")))
        .hasSize(5)
        .allSatisfy(spec -> assertBounded(spec.getKey(), spec.getValue()));
  }

  private static void assertBounded(String path, JsonNode schema) {
    String type = schema.path("type").asText();
    if (type.equals("string")) {
      assertThat(schema.has("maxLength") || schema.has("enum")).as(path).isTrue();
    } else if (type.equals("array")) {
      assertThat(schema.has("maxItems")).as(path).isTrue();
      assertBounded(path + "[]", schema.get("items"));
    }
    schema
        .path("properties")
        .properties()
        .forEach(field -> assertBounded(path + "." + field.getKey(), field.getValue()));
  }

  /** The fields of a "properties" object, at any depth. */
  private static Stream<Map.Entry<String, JsonNode>> fields(JsonNode properties) {
    return properties.properties().stream()
        .flatMap(
            field ->
                Stream.concat(
                    Stream.of(field),
                    field.getValue().findValues("properties").stream().flatMap(CrdsTest::fields)));
  }

  private static Stream<JsonNode> schemas() {
    var yaml = new KubernetesSerialization();
    return generated.values().stream()
        .map(
            text ->
                yaml.convertValue(yaml.unmarshal(text, Map.class), JsonNode.class)
                    .at("/spec/versions/0/schema/openAPIV3Schema"));
  }
}
