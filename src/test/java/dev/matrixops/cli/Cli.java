package dev.matrixops.cli;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.stack.Cluster;
import dev.matrixops.stack.Command;
import dev.matrixops.stack.OperatorProcess;

/** The jar's read-only commands, in a locale that knows only ASCII. */
final class Cli {
  private Cli() {}

  /** With a URL and a token, and no cluster in reach. */
  static Command direct(String url, String token, Object... arguments) {
    return OperatorProcess.jar(arguments, "--url", url)
        .env("SYNAPSE_ADMIN_TOKEN", token)
        .env("LC_ALL", "C");
  }

  /** With all that it needs taken from the cluster. */
  static Command through(Cluster cluster, Homeserver homeserver, Object... arguments) {
    String name = homeserver.resource().namespace() + "/" + homeserver.resource().name();
    return OperatorProcess.jar(
            arguments, "--homeserver", name, "--kubeconfig", cluster.kubeconfig())
        .env("LC_ALL", "C");
  }
}
