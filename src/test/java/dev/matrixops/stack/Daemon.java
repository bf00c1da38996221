package dev.matrixops.stack;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.awaitility.core.ConditionTimeoutException;

/** A program that runs in the background, and its log. */
public final class Daemon implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final String name;
  private final Process process;
  private final Path log;

  Daemon(String name, Process process, Path log) {
    this.name = name;
    this.process = process;
    this.log = log;
  }

  /** Waits for {@code probe}, which may fail to connect meanwhile. Kills a program that is late. */
  public Daemon awaitReady(BooleanSupplier probe) {
    try {
      Wait.atMost(PATIENCE)
          .ignoreExceptionsInstanceOf(UncheckedIOException.class)
          .until(() -> !isAlive() || probe.getAsBoolean());
    } catch (ConditionTimeoutException e) {
      kill();
      throw failure("was not ready after " + PATIENCE.toSeconds() + " s");
    }
    if (!isAlive()) {
      throw failure("exited with " + process.exitValue());
    }
    return this;
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public Path log() {
    return log;
  }

  /** Sends a signal by name, such as STOP or CONT. */
  public void signal(String signal) {
    Command.of("/bin/sh", "-c", "kill -s \"$0\" \"$1\"", signal, pid()).run().orFail();
  }

  /** Sends SIGTERM and returns the exit code. */
  public int stop() {
    // Process.destroy would also close standard input, which is the order to kill.
    process.toHandle().destroy();
    return awaitExit();
  }

  /** Sends SIGKILL and returns when the program is gone. */
  public void kill() {
    process.destroyForcibly();
    awaitExit();
  }

  public int awaitExit() {
    if (!exitsWithin(PATIENCE)) {
      throw failure("still runs after " + PATIENCE.toSeconds() + " s");
    }
    return process.exitValue();
  }

  boolean exitsWithin(Duration limit) {
    return Io.get(() -> process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS));
  }

  StackFailure failure(String what) {
    return new StackFailure("%s %s. %s".formatted(name, what, tail("")));
  }

  /** The last lines of the log that contain {@code text}, for a failure's message. */
  public String tail(String text) {
    List<String> lines = Io.read(log).lines().filter(line -> line.contains(text)).toList();
    List<String> last = lines.subList(Math.max(0, lines.size() - 30), lines.size());
    return "From %s:%n%s%n".formatted(log, String.join("\n", last));
  }

  @Override
  public void close() {
    kill();
  }
}
