package dev.matrixops.mas;

import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.MasSetup;
import org.junit.jupiter.api.Test;

class MasExampleIT extends MasStory {
  @Test
  void theExampleLeadsToABotThatSendsAMessage() {
    secret("mas-operator")
        .put("clientSecret", mas().server().setup().clientSecret(MasSetup.OPERATOR_CLIENT));
    String manifests =
        (Io.read(Checkout.file("examples/mas/homeserver.yaml"))
                + "---\n"
                + Io.read(Checkout.file("examples/bot.yaml")))
            .replace("namespace: matrix", "namespace: ${ns}")
            .replace("http://ess-synapse.matrix.svc:8008", synapse().server().url())
            .replace(
                "http://ess-matrix-authentication-service.matrix.svc:8080", mas().server().url());

    namespace().kubectlApply(manifests, "--warnings-as-errors").orFail();

    namespace().resource("MatrixUser", "deploy-bot").awaitSynced();
    namespace().resource("UserRatelimit", "deploy-bot").awaitSynced();
    assertSends(mounted("deploy-bot-token"));
  }
}
