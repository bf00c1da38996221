package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExamplesIT extends AccountStory {
  private static final String URL = "http://synapse.matrix.svc:8008";

  @Test
  void everyExampleDoesWhatItSays() throws IOException {
    SynapseAdmin synapse = useSharedSynapse(secondSynapse());
    String examples = read("examples") + read("examples/workload") + read("examples/pull-request");
    assertThat(Json.documents(examples))
        .filteredOn(document -> !document.path("kind").asText().startsWith("ClusterRole"))
        .allMatch(document -> document.at("/metadata/namespace").asText().equals("matrix"))
        .filteredOn(document -> document.path("spec").has("url"))
        .allMatch(document -> document.at("/spec/url").asText().equals(URL));
    secret("synapse").put("registration_shared_secret", synapse.server().registrationSecret());
    namespace().resource().label("pod-security.kubernetes.io/warn", "restricted");
    synapse.registerAdmin("break-glass");
    Session contractor = synapse.register("former-contractor", "password");

    namespace()
        .kubectlApply(
            examples
                .replace("namespace: matrix", "namespace: ${ns}")
                .replace(URL, synapse.server().url()),
            "--warnings-as-errors")
        .orFail();

    namespace().all("MatrixUser").forEach(Resource::awaitSynced);
    namespace().all("UserRatelimit").forEach(Resource::awaitSynced);
    JsonNode workload = namespace().resource("apps/v1", "Deployment", "deploy-bot").json();
    String mounted = workload.at("/spec/template/spec/volumes/0/secret/secretName").asText();
    String bot = synapse.session(secret(mounted).get("accessToken")).userId();
    assertThat(synapse.account(bot).path("displayname").asText()).isEqualTo("Deploy bot");
    assertThat(synapse.ratelimit(bot).path("burst_count").asInt()).isEqualTo(50);
    assertThat(synapse.account("@support-lead:second.example").findValuesAsText("auth_provider"))
        .containsExactly("oidc-keycloak");
    assertThat(contractor.works()).isFalse();
    assertThat(synapse.account("@former-contractor:second.example").path("locked").asBoolean())
        .isTrue();
    assertTheHelpdeskBotCanEncrypt();
    assertThePullRequestJobCanPlanAndNoMore();
  }

  private void assertTheHelpdeskBotCanEncrypt() {
    Session bot = synapse().session(secret("helpdesk-bot-token").get("accessToken"));
    bot.uploadKeys().orFail();
    assertThat(bot.hasKeys()).isTrue();
    assertThat(bot.deviceId()).isEqualTo(secret("helpdesk-bot-token").get("deviceId"));
  }

  private void assertThePullRequestJobCanPlanAndNoMore() throws IOException {
    Path job = cluster().kubeconfigOf(namespace().name(), "matrix-plan");
    String edited =
        Files.readString(Checkout.file("examples/bot.yaml"))
            .replace("namespace: matrix", "namespace: " + namespace())
            .replace("Deploy bot", "Release bot");

    Command.Result plan =
        OperatorProcess.jar("plan", "-f", "-", "--prune", "--kubeconfig", job)
            .with("--homeserver", namespace() + "/default")
            .input(edited)
            .run();

    assertThat(plan.out()).as(plan.err()).contains("\"Deploy bot\" -> \"Release bot\"", "- delete");
    assertThat(plan.out() + plan.err()).doesNotContain("may not");
    for (String request : List.of("get secret synapse", "get secrets", "delete mxu deploy-bot")) {
      assertThat(namespace().kubectl("--kubeconfig", job, request.split(" ")).err())
          .contains("Forbidden");
    }
  }

  private static String read(String folder) throws IOException {
    StringBuilder documents = new StringBuilder();
    try (Stream<Path> files = Files.list(Checkout.file(folder))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".yaml")).sorted().toList()) {
        documents.append("---\n").append(Files.readString(file));
      }
    }
    return documents.toString();
  }
}
