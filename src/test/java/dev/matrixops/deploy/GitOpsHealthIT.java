package dev.matrixops.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Tools;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Statuses that the operator wrote, judged by the engines of Argo CD and Flux. */
@OwnOperator
class GitOpsHealthIT extends Story {
  @Test
  void bothToolsFollowAResourceThroughItsStates() {
    Resource user = user("bot", "displayName: Bot");
    Resource limit = ratelimit("bot", "{messagesPerSecond: 1, burstCount: 5}");
    assertHealth("new", user, "Progressing", "InProgress");
    assertHealth("new", limit, "Progressing", "InProgress");

    OperatorProcess operator = operator();
    assertHealth("waiting", user.awaitReason("HomeserverNotFound"), "Progressing", "InProgress");

    synapse().putAccount(id("bot"), "displayname: Somebody else");
    Homeserver homeserver = homeserver();
    JsonNode verdict =
        assertHealth("stalled", user.awaitReason("AdoptionRequired"), "Degraded", "Failed");
    assertThat(verdict.path("message").asText()).isEqualTo("AdoptionRequired: " + user.message());

    assertHealth("ready", user.patchSpec("adopt: true").awaitSynced(), "Healthy", "Current");
    assertHealth("ready", limit.awaitSynced(), "Healthy", "Current");
    assertHealth("ready", homeserver.resource(), "Healthy", "Current");

    assertHealth("paused", user.pause().awaitReason("Paused"), "Suspended", "InProgress");

    user.resume().awaitSynced();
    operator.kill();
    assertThat(user.patchSpec("displayName: Renamed").reason()).isEqualTo("Synced");
    assertHealth("stale generation", user, "Progressing", "InProgress");
  }

  private static JsonNode assertHealth(String state, Resource resource, String argo, String flux) {
    Path script = Checkout.file("examples/gitops/argocd/health/health.lua");
    JsonNode verdict =
        Json.parse(
            Command.of(Tools.go("health"), script)
                .input(resource.json().toString())
                .run()
                .orFail());
    assertThat(verdict.path("argo").asText()).as("Argo CD, %s", state).isEqualTo(argo);
    assertThat(verdict.path("flux").asText()).as("Flux, %s", state).isEqualTo(flux);
    return verdict;
  }
}
