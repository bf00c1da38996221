package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PausedTemplateIT extends AccountStory {
  @ParameterizedTest(name = "[{index}] the whole homeserver is paused: {0}")
  @ValueSource(booleans = {false, true})
  void aKeyThatLeavesTheTemplateDuringAPauseLeavesAnInitialPasswordsSecret(boolean wholeServer) {
    Homeserver server = homeserver();
    Resource ann =
        user(
                "ann",
                """
                password: {generate: {secretName: password}}
                initialOnly: [password]
                secretTemplate: {annotations: {example.org/mirror-to: apps}}
                """)
            .awaitSynced();
    String password = secret("password").get("password");
    assertThat(annotations()).contains("example.org/mirror-to");
    Resource paused = (wholeServer ? server.resource() : ann).pause();
    ann.awaitReason("Paused").patchSpec("secretTemplate: null").awaitReason("Paused");

    paused.resume();

    ann.awaitSynced();
    assertThat(annotations()).doesNotContain("example.org/mirror-to");
    assertThat(secret("password").get("password")).isEqualTo(password);
  }

  private String annotations() {
    return secret("password").resource().json().at("/metadata/annotations").toString();
  }
}
