package dev.matrixops.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.StackFailure;
import io.fabric8.kubernetes.client.Config;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import picocli.CommandLine;

/** The command {@code plan --prune -o json}, without the cost of starting a JVM. */
public final class InProcessPlan {
  private InProcessPlan() {}

  /** One at a time, because the command passes its kubeconfig on in a system property. */
  public static synchronized JsonNode of(Path file, Path kubeconfig, String homeserver) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    try {
      new CommandLine(new PlanCommand())
          .setCaseInsensitiveEnumValuesAllowed(true)
          .setOut(new PrintWriter(out))
          .setErr(new PrintWriter(err))
          .execute(
              "--filename=" + file,
              "--kubeconfig=" + kubeconfig,
              "--homeserver=" + homeserver,
              "--prune",
              "--output=json");
    } finally {
      System.clearProperty(Config.KUBERNETES_KUBECONFIG_FILE);
    }
    JsonNode plan = Json.parse(out.toString());
    if (!plan.has("resources")) {
      throw new StackFailure("plan failed: " + err);
    }
    return plan;
  }
}
