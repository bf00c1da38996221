package dev.matrixops.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.stack.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuthorsTest {
  private static final String WRITES =
      """
      - {manager: gitops, time: "2026-01-01T00:00:00Z", fieldsV1: {"f:spec": {}}}
      - {manager: kubectl-edit, time: "2026-01-02T00:00:00Z", fieldsV1: {"f:spec": {}}}
      - {manager: kubectl-label, time: "2026-01-03T00:00:00Z", fieldsV1: {"f:metadata": {}}}
      - {manager: operator, time: "2026-01-04T00:00:00Z", fieldsV1: {"f:status": {}}}
      """;

  @Test
  void theAuthorIsWhoeverLastWroteTheSpec() {
    assertThat(authorOf(WRITES, 1, "labels: {}")).isEqualTo("kubectl-edit");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "labels: {kustomize.toolkit.fluxcd.io/name: staff}",
        "annotations: {meta.helm.sh/release-name: staff}",
        "annotations: {argocd.argoproj.io/tracking-id: 'staff:matrixops.dev/MatrixUser:matrix/a'}",
        "labels: {app.kubernetes.io/instance: staff}"
      })
  void eachApplicationOfOneToolIsAnAuthor(String mark) {
    assertThat(authorOf(WRITES, 1, mark)).isEqualTo("kubectl-edit staff");
  }

  @Test
  void aSpecThatIsAnsweredKeepsNoAuthor() {
    assertThat(authorOf(WRITES, 2, "labels: {}")).isEmpty();
  }

  @Test
  void withoutManagedFieldsThereIsNoneWhateverAnAnnotationSays() {
    assertThat(authorOf("[]", 1, "annotations: {matrixops.dev/author: stored}")).isEmpty();
  }

  private static String authorOf(String managedFields, int observedGeneration, String metadata) {
    JsonNode user =
        Json.merge(
            Json.of(
                """
                metadata: {name: a, generation: 2, %s}
                spec: {userId: a}
                status: {observedGeneration: %d}
                """
                    .formatted(metadata, observedGeneration)),
            Json.object("metadata", Json.object("managedFields", Json.of(managedFields))));
    return Authors.of(Clients.serialization().unmarshal(user.toString(), MatrixUser.class));
  }
}
