package dev.matrixops.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** With {@code -Dregenerate}, this rewrites docs/reference.md before it compares. */
class FieldReferenceTest {
  private static final Path PAGE = Checkout.file("docs").resolve("reference.md");

  @Test
  void thePageIsWhatTheCrdsGive() throws IOException {
    String generated;
    try (Stream<Path> crds = Files.list(Checkout.file("crds"))) {
      generated = FieldReference.of(crds.sorted().map(Io::read).map(Json::of).toList());
    }
    if (System.getProperty("regenerate") != null) {
      Io.write(PAGE, generated);
    }

    assertThat(Io.read(PAGE))
        .as("docs/reference.md is stale; run hack/generate")
        .isEqualTo(generated);
  }

  @Test
  void aRowHasThePathTheBoundsAndTheDescriptionAsPlainText() {
    String crd =
        """
        spec:
          names: {kind: Thing, singular: thing, shortNames: [th]}
          versions:
            - schema:
                openAPIV3Schema:
                  properties:
                    spec:
                      required: [parts]
                      properties:
                        mode: {type: string, enum: [Fast, Slow], default: Slow, description: How.}
                        parts:
                          type: array
                          maxItems: 3
                          description: "* or a|b."
                          items:
                            properties:
                              size: {type: integer, minimum: 0, maximum: 9.0, description: Big.}
        """;

    assertThat(FieldReference.of(List.of(Json.of(crd))).lines())
        .containsSequence(
            "| `parts` | list of up to 3; **required** | \\* or a\\|b. |",
            "| `parts[].size` | integer from 0 to 9 | Big. |",
            "| `mode` | `Fast`, `Slow`; default `Slow` | How. |");
  }
}
