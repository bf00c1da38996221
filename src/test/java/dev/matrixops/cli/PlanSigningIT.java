package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.signing.SigningStory;
import dev.matrixops.stack.Scratch;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlanSigningIT extends SigningStory {
  private static final String FILE =
      """
      apiVersion: matrixops.dev/v1alpha1
      kind: MatrixUser
      metadata: {name: bot, namespace: "${ns}"}
      spec:
        userId: ${ns}-bot
        password: {generate: {secretName: bot-password}}
        accessToken: {secretName: bot-token, deviceId: BOT}
        crossSigning: {secretName: bot-identity}
      """;

  private Homeserver server;

  @ParameterizedTest
  @EnumSource
  void showsEachStepBeforeItHappensAndWritesNothing(Auth auth) {
    server = begin(auth, "drift: {sweepInterval: 1h, fullCheckInterval: 1h}");
    assertThat(plan())
        .contains("recovery key kept in Secret bot-identity", "identity created")
        .doesNotContain("signed");

    Resource bot = apply(FILE).awaitSynced();
    uploadNewKeys(token(bot));
    assertThat(plan()).contains("device BOT signed").doesNotContain("identity created", "replaced");

    awaitSigned(bot.awaitPass());
    assertThat(plan()).doesNotContain("crossSigning");

    uploadNewKeys(token(bot));
    assertThat(plan()).contains("DeviceKeysChanged").doesNotContain("device BOT signed");

    Session next = rotate(bot);
    bot.awaitPass();
    uploadNewKeys(next);
    assertThat(plan()).contains("self-signing key replaced", "device BOT signed");
    awaitSigned(bot.awaitPass());
  }

  private String plan() {
    server.proxy().forget();
    try (Scratch files = Scratch.create()) {
      JsonNode plan =
          InProcessPlan.of(
              files.write("bot.yaml", namespace().expand(FILE)),
              cluster().kubeconfig(),
              server.metricLabel());
      assertThat(server.proxy().calls(KEY_WRITE)).isEmpty();
      return plan.path("resources").toString();
    }
  }
}
