package dev.matrixops.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.OperatorProcess;
import dev.matrixops.stack.Scratch;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The jar lacks the library's list of Kubernetes types, though a kubeconfig can embed any. */
class KubeconfigIT extends Story {
  private static final String CREDENTIALS = "client.authentication.k8s.io/v1";
  private static final String EXTENSIONS =
      """
      - {name: untyped, extension: {provider: local}}
      - {name: built-in, extension: {apiVersion: v1, kind: ConfigMap, data: {a: b}}}
      - {name: foreign, extension: {apiVersion: example.org/v1, kind: Hint}}
      """;

  @Test
  void aCommandBearsExtensionsAndGetsItsTokenFromAPlugin() {
    Homeserver server = homeserver();
    user("staff", "displayName: Staff").awaitSynced();
    JsonNode config = Json.of(Io.read(cluster().kubeconfig()));
    ObjectNode login = config.withObject("/users/0/user");
    JsonNode credential =
        Json.object("apiVersion", CREDENTIALS, "kind", "ExecCredential", "status", login);

    try (Scratch files = Scratch.create()) {
      List<String> answer = List.of(files.write("credential", credential).toString());
      login
          .removeAll()
          .set("exec", Json.object("apiVersion", CREDENTIALS, "command", "cat", "args", answer));
      for (String part : List.of("", "/clusters/0/cluster", "/contexts/0/context")) {
        ((ObjectNode) config.at(part)).set("extensions", Json.of(EXTENSIONS));
      }

      String report =
          OperatorProcess.jar("inspect", id("staff"), "--homeserver", server.metricLabel())
              .with("--kubeconfig", files.write("kubeconfig", Json.toYaml(config)))
              .run()
              .orFail();

      assertThat(report).contains(id("staff"), "Staff");
    }
  }
}
