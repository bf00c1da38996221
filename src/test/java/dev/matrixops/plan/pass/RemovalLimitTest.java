package dev.matrixops.plan.pass;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus;
import dev.matrixops.api.RemovalHold;
import dev.matrixops.stack.Json;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemovalLimitTest {
  private static final Instant NOW = Instant.parse("2026-12-25T12:00:00Z");

  /** The limit is 2. An account that was counted before has its age in minutes. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # batch | counted  | hold       | approvals | verdict
          a b     |          |            |           | Count
          a b c   |          |            |           | Wait
          a b     | c:59     |            |           | Wait
          a b     | c:61     |            |           | Count
          a b     | a:1 b:1  |            |           | Count
          a       |          | same:      |           | Wait
          a b c   |          | same:      | 1         | Approved
          a b c   |          | same:1     | 1         | Wait
          a b c   |          | same:1     | 1 2       | Approved
          a b c   |          | other:1    | 1 2       | Wait
          a       |          | other:1    | 1         | Count
          a b c   |          |            | 1 2       | Wait
          """)
  void holdsABatchWholeUntilANewApproval(
      String batch, String counted, String hold, String approvals, String verdict) {
    MatrixHomeserver homeserver =
        new KubernetesSerialization()
            .unmarshal(
                Json.object(
                        "metadata",
                        Json.of("{name: default, namespace: matrix}"),
                        "spec",
                        Json.of("removalLimit: 2"),
                        "status",
                        Json.object("removalApprovals", words(approvals)))
                    .toString(),
                MatrixHomeserver.class);
    List<MatrixHomeserverStatus.Removal> recent =
        words(counted).stream()
            .map(
                entry ->
                    new MatrixHomeserverStatus.Removal(
                        entry.substring(0, 1),
                        NOW.minus(Duration.ofMinutes(Long.parseLong(entry.substring(2))))
                            .toString()))
            .toList();

    RemovalLimit.Verdict answer =
        RemovalLimit.judge(
            new RemovalLimit.Batch(Set.copyOf(words(batch)), "same", "This", Optional.empty()),
            Optional.ofNullable(hold)
                .map(text -> text.split(":", -1))
                .map(parts -> new RemovalHold(parts[0], parts[1])),
            homeserver,
            recent,
            NOW);

    assertThat(answer.getClass().getSimpleName()).isEqualTo(verdict);
  }

  private static List<String> words(String text) {
    return text == null ? List.of() : List.of(text.split(" "));
  }
}
