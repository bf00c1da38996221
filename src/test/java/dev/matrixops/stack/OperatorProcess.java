package dev.matrixops.stack;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The real jar's {@code run} command. It keeps its port and its log across restarts. */
public final class OperatorProcess implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final Http http = new Http(Loopback.url(port));
  private final List<String> flags;
  private final List<String> jvmOptions = new ArrayList<>();
  private final Map<String, Object> environment = new HashMap<>();
  private volatile Daemon daemon;

  public OperatorProcess(Path kubeconfig, String... flags) {
    this.flags = List.of(flags);
    environment.put("KUBECONFIG", kubeconfig);
    environment.put("NO_PROXY", Loopback.HOST);
    // A port is used once per run, but an earlier run may have left a log under this name.
    Io.write(Checkout.log(name()), "");
  }

  /** The jar with any arguments, such as {@code plan -f -}, and the JVM flags of the image. */
  public static Command jar(Object... arguments) {
    return java(List.of(), arguments);
  }

  public OperatorProcess env(String name, Object value) {
    environment.put(name, value);
    return this;
  }

  /** These follow deploy/jvm.options, and so override it. */
  public OperatorProcess jvmOptions(String... options) {
    jvmOptions.addAll(List.of(options));
    return this;
  }

  /** Starts the process and waits until /readyz answers 200. */
  public OperatorProcess start() {
    return launch().awaitReady();
  }

  /** Starts the process and does not wait. */
  public OperatorProcess launch() {
    if (isAlive()) {
      throw new IllegalStateException("This operator is running already.");
    }
    Command command = java(jvmOptions, "run", "--http-address", Loopback.HOST + ":" + port, flags);
    environment.forEach(command::env);
    daemon = command.start(name());
    return this;
  }

  public OperatorProcess awaitReady() {
    daemon.awaitReady(() -> get("/readyz").isOk());
    return this;
  }

  /** Sends SIGKILL and returns when the process is gone. */
  public void kill() {
    daemon.kill();
  }

  /** Sends SIGTERM and returns the exit code. */
  public int stop() {
    return daemon.stop();
  }

  /** Kills the process if it still runs, and starts it again. */
  public OperatorProcess restart() {
    close();
    return start();
  }

  /** Sends a signal by name, such as STOP or CONT. */
  public void signal(String signal) {
    daemon.signal(signal);
  }

  public int awaitExit() {
    return daemon.awaitExit();
  }

  public boolean isAlive() {
    return daemon != null && daemon.isAlive();
  }

  public long pid() {
    return daemon.pid();
  }

  public Reply get(String path) {
    return http.get(path);
  }

  public Metrics metrics() {
    return new Metrics(get("/metrics").text());
  }

  /** Standard output and standard error, of every start so far. */
  public String log() {
    return Io.read(Checkout.log(name()));
  }

  /** The last lines of the log that contain {@code text}. */
  public String tail(String text) {
    return daemon == null ? "" : daemon.tail(text);
  }

  @Override
  public void close() {
    if (daemon != null) {
      kill();
    }
  }

  private String name() {
    return "operator-" + port;
  }

  private static Command java(List<String> options, Object... arguments) {
    String command = Command.of(arguments).firstWord();
    return Command.of(Path.of(System.getProperty("java.home"), "bin", "java"))
        .with("@" + Checkout.file("deploy/jvm.options"), options)
        .with(ClassArchive.options(command))
        .with("-jar", Checkout.file("target/matrix-user-operator.jar"), arguments);
  }
}
