package dev.matrixops.stack;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The programs that hack/tools pins. Each is installed when it is first asked for. */
public final class Tools {
  static final boolean IS_ROOT = "root".equals(System.getProperty("user.name"));

  private static final boolean COMPILE =
      !System.getenv().getOrDefault("COMPILE_TOOLS", "").isEmpty();
  // Remembered, so that a source which does not answer is asked only once for each package.
  private static final Map<ReleasedBuild, Optional<Path>> RELEASED = new ConcurrentHashMap<>();

  private Tools() {}

  /** The program of hack/tools/NAME that has the folder's name: promtool, crane, health. */
  public static Path go(String name) {
    return released(name).orElseGet(() -> module(name).binary(name));
  }

  /** {@code go vet} on the program in hack/tools/NAME. */
  public static Command goVet(String name) {
    return module(name).go("vet");
  }

  /** The program that the variable HELM names, or else the pinned one. */
  public static Path helm() {
    String own = System.getenv().getOrDefault("HELM", "");
    return own.isEmpty() ? go("helm") : Path.of(own).toAbsolutePath();
  }

  /** One of etcd, kube-apiserver, kube-controller-manager, kube-scheduler, kubelet and kubectl. */
  public static Path kubernetes(String program) {
    String assets = System.getenv().getOrDefault("KUBEBUILDER_ASSETS", "");
    if (!assets.isEmpty() && Files.isExecutable(Path.of(assets, program))) {
      return Path.of(assets, program).toAbsolutePath();
    }
    return released(program).orElseGet(() -> module("kubernetes").binary(program));
  }

  /** A program from the environment that hack/tools/FOLDER/requirements.txt describes. */
  public static Path pip(String folder, String program) {
    Path requirements = Checkout.file("hack/tools/" + folder + "/requirements.txt");
    return Cache.entry(
            folder,
            pythonVersion() + Io.read(requirements),
            target -> {
              Cache.step(folder, Command.of("python3", "-m", "venv", target));
              // Python compiles what it imports, which is a fraction of what pip would compile.
              Cache.step(
                  folder,
                  Command.of(
                      target.resolve("bin/pip"), "install", "--no-compile", "-r", requirements));
            })
        .resolve("bin/" + program);
  }

  /** Installs a Debian package, if this is root on a system with apt-get. */
  static synchronized void tryApt(String name, String... more) {
    if (tryAptUpdate()) {
      System.err.println("Installing " + name + " with apt-get (first run only)");

      Cache.step(
          name,
          Command.of("apt-get", "install", "--yes", "--no-install-recommends", name, more)
              .env("DEBIAN_FRONTEND", "noninteractive")
              // A server would otherwise start at once, on all addresses.
              .env("RUNLEVEL", 1)
              .env("SYSTEMD_OFFLINE", 1));
    }
  }

  /** Returns whether this is root on a system with apt-get, and its lists are now current. */
  static synchronized boolean tryAptUpdate() {
    return IS_ROOT
        && Command.isOnPath("apt-get")
        && Command.of("apt-get", "update").atMost(Duration.ofMinutes(10)).run().exitCode() == 0;
  }

  private static Optional<Path> released(String program) {
    return ReleasedBuild.of(program)
        .filter(pin -> !COMPILE)
        .flatMap(pin -> RELEASED.computeIfAbsent(pin, Tools::tryInstall))
        .map(folder -> folder.resolve(program));
  }

  private static Optional<Path> tryInstall(ReleasedBuild pin) {
    try {
      return Optional.of(pin.install());
    } catch (PackageSource.Unavailable e) {
      System.err.printf(
          "%s%nCompiling %s instead.%n", e.getMessage(), String.join(", ", pin.programs()));
      return Optional.empty();
    }
  }

  private static GoModule module(String name) {
    return new GoModule(Checkout.file("hack/tools/" + name));
  }

  private static String pythonVersion() {
    if (!Command.isOnPath("python3")) {
      throw new StackFailure("python3 is missing, and is needed to run Synapse. Install Python 3.");
    }
    Command.Result probe =
        Command.of("python3", "-c", "import ensurepip, sys, venv; print(sys.version)").run();
    if (probe.exitCode() != 0) {
      throw new StackFailure(
          "python3 cannot create virtual environments. On Debian, install python3-venv.");
    }
    return probe.out();
  }
}
