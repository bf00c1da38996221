package dev.matrixops.stack;

import java.nio.file.Path;
import java.util.List;

/** Matrix clients that others wrote, as hack/tools pins them. */
public final class MatrixClients {
  private static final String ELEMENT = "element-crypto";

  private MatrixClients() {}

  /** A Python script, with matrix-nio and mautrix at hand. */
  public static Command python(String script) {
    return Command.of(Tools.pip("python-clients", "python"), Checkout.file(script));
  }

  /** Starts the server in hack/tools/element-crypto, for one homeserver. */
  public static Daemon element(int port, String homeserverUrl) {
    Path folder = Checkout.file("hack/tools/" + ELEMENT);
    return Command.of("node", folder.resolve("client.cjs"), port, homeserverUrl)
        .env("NODE_PATH", nodeModules(folder))
        .start(ELEMENT + "-" + port)
        .awaitReady(() -> new Http(Loopback.url(port)).get("/").isOk());
  }

  private static Path nodeModules(Path folder) {
    if (!Command.isOnPath("node") || !Command.isOnPath("npm")) {
      Tools.tryApt("npm");
    }
    if (!Command.isOnPath("npm")) {
      throw new StackFailure(
          "npm is missing, and is needed for Element's crypto library. Install Node.js 18 or"
              + " later.");
    }
    return Cache.entry(
            ELEMENT,
            Io.read(folder.resolve("package-lock.json")),
            target -> {
              for (String file : List.of("package.json", "package-lock.json")) {
                Io.write(target.resolve(file), Io.read(folder.resolve(file)));
              }
              Cache.step(
                  ELEMENT, Command.of("npm", "ci", "--ignore-scripts", "--no-audit").in(target));
            })
        .resolve("node_modules");
  }
}
