package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import org.junit.jupiter.api.Test;

@OwnOperator
class RunOptionsIT extends AccountStory {
  @Test
  void watchesOnlyTheNamespacesThatItsFlagsName() {
    Namespace second = newNamespace("second");
    Namespace unwatched = newNamespace("unwatched");
    Resource ignored = unwatched.user("ignored", "homeserverRef: {namespace: '${ns}'}");
    OperatorProcess operator =
        newOperator(
                "--watch-namespace=" + namespace().name(),
                "--watch-namespace=" + second.name(),
                "--log-level=info")
            .start();
    Homeserver server = homeserver();

    user("bot", "").awaitSynced();
    Resource astray = second.user("astray", "homeserverRef: {namespace: '${ns}-unwatched'}");

    assertThat(astray.awaitReason("HomeserverNotFound").message()).contains("--watch-namespace");
    server.awaitSweeps(1);
    assertThat(ignored.status()).isEqualTo(Json.of("observedGeneration: -1"));
    assertThat(operator.get("/healthz").status()).isEqualTo(200);
    assertThat(operator.get("/readyz").status()).isEqualTo(200);
    assertThat(operator.log().lines())
        .isNotEmpty()
        .allMatch(line -> line.matches("\\S+Z (INFO|WARN) .*"));
    assertThat(operator.stop()).isZero();
  }

  @Test
  void takesItsOptionsFromTheEnvironment() {
    Namespace second = newNamespace("second");
    Resource ignored = newNamespace("unwatched").user("ignored", "");
    OperatorProcess operator =
        closeAfterwards(cluster().operator())
            .env("MATRIXOPS_WATCH_NAMESPACE", namespace() + ", " + second)
            .env("MATRIXOPS_LOG_FORMAT", "json")
            .env("MATRIXOPS_LOG_LEVEL", "debug")
            .start();

    draftHomeserver("default").apply("").awaitConnected();
    user("bot", "").awaitSynced().awaitEvent("Created");
    second.user("waiting", "").awaitReason("HomeserverNotFound");

    assertThat(operator.stop()).isZero();
    assertThat(ignored.reason()).isEmpty();
    assertThat(operator.log().lines().map(Json::parse))
        .allMatch(line -> line.has("time") && line.has("message"))
        .anyMatch(line -> line.path("level").asText().equals("DEBUG"));
  }
}
