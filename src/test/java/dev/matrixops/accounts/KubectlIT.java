package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class KubectlIT extends AccountStory {
  @Test
  void waitAndGetFollowAResourceFromWaitingThroughStalledToReady() {
    byHand("bot", "");
    Resource bot = user("bot", "displayName: Bot").awaitReason("HomeserverNotFound");
    assertThat(conditions(bot)).containsExactly("Ready=False", "Reconciling=True");

    homeserver();
    assertThat(conditions(bot.awaitReason("AdoptionRequired")))
        .containsExactly("Ready=False", "Stalled=True");
    assertThat(bot.awaitEvent("AdoptionRequired").type()).isEqualTo("Warning");

    bot.patchSpec("adopt: true");
    ratelimit("bot", "{messagesPerSecond: 1, burstCount: 2}");
    kubectl(
        "wait", "--for=condition=Ready", "--timeout=45s", "mxu/bot", "mxrl/bot", "mxhs/default");

    assertThat(displayName("bot")).isEqualTo("Bot");
    assertThat(conditions(bot)).containsExactly("Ready=True");
    assertThat(kubectl("get", "mxu"))
        .matches(
            "NAME +USER ID +READY +REASON +STATE +ADMIN +AGE\\nbot +"
                + id("bot")
                + " +True +Synced +Active +false +\\w+\\n");
    assertThat(kubectl("get", "matrix", "-o", "name")).hasLineCount(3);
  }

  @Test
  void explainDescribesEveryField() {
    for (String kind : List.of("matrixhomeservers", "matrixusers", "userratelimits")) {
      JsonNode schema =
          Json.parse(kubectl("get", "crd", kind + ".matrixops.dev", "-o", "json"))
              .at("/spec/versions/0/schema/openAPIV3Schema/properties");
      assertDescribed(kind + ".spec", schema.path("spec"));
      assertDescribed(kind + ".status", schema.path("status"));
    }
  }

  private void assertDescribed(String path, JsonNode schema) {
    JsonNode fields = (schema.has("items") ? schema.path("items") : schema).path("properties");
    if (!fields.isEmpty()) {
      assertThat(kubectl("explain", path))
          .contains(fields.propertyStream().map(Map.Entry::getKey).toList())
          .doesNotContain("<no description>", "<empty>");
      fields.forEachEntry((name, field) -> assertDescribed(path + "." + name, field));
    }
  }

  private String kubectl(Object... arguments) {
    return namespace().kubectl(arguments).orFail();
  }

  private static List<String> conditions(Resource resource) {
    return resource
        .status()
        .path("conditions")
        .valueStream()
        .map(condition -> condition.path("type").asText() + "=" + condition.path("status").asText())
        .toList();
  }
}
