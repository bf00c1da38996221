package dev.matrixops.manifest;

import static org.assertj.core.api.SoftAssertions.assertSoftly;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Scratch;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** No operator is started: only kubectl and the API server have a say. */
@OwnOperator
class KubectlAgreementIT extends Story {
  private static final ObjectMapper JSON =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

  @Test
  void kubectlAcceptsTheSameManifestsAndReadsThemTheSameWay() {
    List<Case> cases = Cases.all();
    Scratch stored = closeAfterwards(Scratch.create());
    Scratch applied = closeAfterwards(Scratch.create());
    for (int i = 0; i < cases.size(); i++) {
      applied.write(i + ".yaml", cases.get(i).yaml("case" + i));
      if (!cases.get(i).storedSpec().isEmpty()) {
        stored.write(i + ".yaml", cases.get(i).stored().yaml("case" + i));
      }
    }
    namespace().kubectl("apply", "-f", stored.path()).orFail();

    Command.Result result = namespace().kubectl("apply", "-f", applied.path());

    Map<String, JsonNode> accepted = new HashMap<>();
    for (JsonNode object :
        Json.parse(namespace().kubectl("get", "matrix", "-o", "json").orFail()).path("items")) {
      String name = object.at("/metadata/name").asText();
      if (result.out().contains("/" + name + " ")) {
        accepted.put(name.replaceAll("\\..*", ""), object.path("spec"));
      }
    }
    assertSoftly(
        softly -> {
          for (int i = 0; i < cases.size(); i++) {
            Case each = cases.get(i);
            softly
                .assertThat((Object) accepted.get("case" + i))
                .as("%s", each)
                .isEqualTo(each.problems().isEmpty() ? specAsWeReadIt(each) : null);
          }
        });
  }

  private static JsonNode specAsWeReadIt(Case manifest) {
    return Json.parse(JSON.valueToTree(manifest.read().resource()).path("spec").toString());
  }
}
