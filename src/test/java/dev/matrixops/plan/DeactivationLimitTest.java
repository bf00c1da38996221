package dev.matrixops.plan;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeactivationLimitTest {
  private static final String FRESH =
      "{userId: '@other:example.org', erase: false, time: '2026-05-31T23:00:01Z'}";

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          under the limit                 | none  |    |                                 | Count
          at the limit                    | fresh |    |                                 | Wait
          an hour later                   | old   |    |                                 | Count
          a retry is not counted twice    | own   |    |                                 | Proceed
          an hour releases nothing        | old   |    | generation: 2, approval: ""     | Wait
          a first approval                | fresh | v1 | generation: 2, approval: ""     | Proceed
          a changed approval              | fresh | v2 | generation: 2, approval: v1     | Proceed
          an approval from before         | fresh | v1 | generation: 2, approval: v1     | Wait
          an approval and no hold         | fresh | v1 |                                 | Wait
          a removed approval              | fresh |    | generation: 2, approval: v1     | Wait
          an old value that comes back    | fresh | v0 | generation: 2, approval: v1     | Wait
          a re-created homeserver         | fresh | v2 | generation: 2, approval: lost   | Wait
          the spec changed since the hold | fresh | v2 | generation: 1, approval: v1     | Wait
          """)
  void judges(String situation, String recent, String approval, String hold, String verdict) {
    Map<String, String> entries =
        Map.of(
            "none",
            "",
            "fresh",
            FRESH,
            "old",
            FRESH.replace("01Z", "00Z"),
            "own",
            FRESH.replace("other", "bot"));
    String past = hold != null && hold.endsWith("\"\"") ? "" : "v0, v1";
    MatrixHomeserver homeserver =
        Given.parse(
            """
            metadata: {namespace: matrix, name: default, annotations: {%s: '%s'}},
            spec: {deactivationLimit: 1}, status: {approvals: [%s], recentDeactivations: [%s]}
            """
                .formatted(
                    Contract.APPROVE_DEACTIVATIONS,
                    requireNonNullElse(approval, ""),
                    past,
                    entries.get(recent)),
            MatrixHomeserver.class);
    MatrixUser user =
        Given.parse(
            "metadata: {generation: 2}, status: {%s}"
                .formatted(hold == null ? "" : "deactivationHold: {" + hold + "}"),
            MatrixUser.class);

    assertThat(
            DeactivationLimit.judge(user, Given.ID, false, List.of(), homeserver, Given.NOW)
                .getClass()
                .getSimpleName())
        .isEqualTo(verdict);
  }
}
