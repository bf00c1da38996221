package dev.matrixops.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ValidationTest {
  @ParameterizedTest
  @MethodSource("dev.matrixops.manifest.Cases#all")
  void judgesEachCaseAsTheTableSays(Case manifest) {
    List<String> problems = manifest.problems().stream().map(ValidationTest::words).toList();

    if (manifest.problem().isEmpty()) {
      assertThat(problems).isEmpty();
    } else {
      assertThat(problems).singleElement().asString().startsWith(manifest.problem());
    }
  }

  @Test
  void theTableBreaksEveryRuleOfTheCrds() throws IOException {
    List<String> rules = new ArrayList<>();
    forEachSchema(
        (path, schema) ->
            schema
                .path("x-kubernetes-validations")
                .forEach(
                    rule ->
                        rules.add(
                            path
                                + rule.path("fieldPath").asText()
                                + ": "
                                + rule.path("message").asText())));

    assertThat(rules).isNotEmpty();
    assertThat(
            Cases.all().stream()
                .flatMap(
                    each ->
                        each.problems().stream()
                            .map(problem -> each.kind() + " " + words(problem))))
        .containsAll(rules);
  }

  @Test
  void theCrdsUseNoKeywordThatWouldGoUnchecked() throws IOException {
    forEachSchema(
        (path, schema) ->
            assertThat(schema.fieldNames()).toIterable().as(path).isSubsetOf(Validation.KEYWORDS));
  }

  private static String words(Problem problem) {
    return problem.field() + ": " + problem.message();
  }

  private static void forEachSchema(BiConsumer<String, JsonNode> visitor) throws IOException {
    for (File file : new File("crds").listFiles()) {
      JsonNode crd = new YAMLMapper().readTree(file).path("spec");
      JsonNode root = crd.at("/versions/0/schema/openAPIV3Schema");
      assertThat(root.has("x-kubernetes-validations")).as("rules outside the spec").isFalse();
      walk(crd.at("/names/kind").asText() + " spec", root.at("/properties/spec"), visitor);
    }
  }

  private static void walk(String path, JsonNode schema, BiConsumer<String, JsonNode> visitor) {
    if (!schema.isMissingNode()) {
      visitor.accept(path, schema);
      schema
          .path("properties")
          .forEachEntry((name, field) -> walk(path + "." + name, field, visitor));
      walk(path + "[0]", schema.path("items"), visitor);
      walk(path + ".*", schema.path("additionalProperties"), visitor);
    }
  }
}
