package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.fixture.OwnCluster;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import java.util.UUID;
import org.junit.jupiter.api.Test;

/**
 * The first release's CRDs recorded who owns each field of a condition; today's, each condition.
 */
@OwnCluster
class CrdUpgradeIT extends Story {
  private static final String MAP_TYPE =
      "/spec/versions/0/schema/openAPIV3Schema/properties/status/properties/conditions/items/x-kubernetes-map-type";

  @Test
  void aResourceThatWasStoredUnderEitherIsAppliedAndReportedUnderTheOther() {
    homeserver();
    Resource user = user("bot", "displayName: First").awaitSynced();
    assertThat(ownsSingleFields(user)).isFalse();

    changeMapType(Json.object("op", "remove"), true);
    changeMapType(Json.object("op", "add", "value", "atomic"), false);

    user("bot", "displayName: Last").awaitSynced();
    assertThat(synapse().account(id("bot")).path("displayname").asText()).isEqualTo("Last");
    assertThat(user.status().path("origin").asText()).isEqualTo("Created");
  }

  /** The API server takes a moment to follow its CRD, so this applies until it does. */
  private void changeMapType(ObjectNode operation, boolean singleFields) {
    String patch = "[" + operation.put("path", MAP_TYPE) + "]";
    cluster()
        .kubectl("patch", "crd", "matrixusers.matrixops.dev", "--type=json", "-p", patch)
        .run()
        .orFail();
    Wait.until(
        "managedFields to follow the CRD",
        () ->
            ownsSingleFields(user("bot", "displayName: " + UUID.randomUUID()).awaitSynced())
                == singleFields);
  }

  private static boolean ownsSingleFields(Resource user) {
    return user.json()
            .at("/metadata/managedFields")
            .findValue("f:conditions")
            .findValue("f:observedGeneration")
        != null;
  }
}
