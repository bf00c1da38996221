package dev.matrixops.stack;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A program to run. Whatever happens to this JVM, the program does not outlive it. */
public final class Command {
  /*
   * A shutdown hook does not run on SIGKILL, but the kernel always closes our end of the child's
   * standard input. A subshell waits for that, while the shell itself becomes the program, so that
   * the pid, signals and exit code are the program's own.
   */
  private static final String LIFELINE =
      """
      signal=$1 input=$2; shift 2
      exec 3<&0
      (trap '' HUP INT TERM; read -r _ <&3; kill -s "$signal" $$) >/dev/null 2>&1 &
      exec "$@" <"$input" 3<&-
      """;

  /** What a finished program left. */
  public record Result(int exitCode, String out, String err) {
    /** The standard output of a program that had to succeed. */
    public String orFail() {
      if (exitCode != 0) {
        throw new StackFailure("A command exited with %d:%n%s%s".formatted(exitCode, out, err));
      }
      return out;
    }
  }

  private final List<String> words = new ArrayList<>();
  private final Map<String, String> environment = new HashMap<>();
  private File directory;
  private byte[] input = {};
  private String lastSignal = "KILL";
  private Duration limit = Duration.ofMinutes(2);

  private Command() {}

  public static Command of(Object... words) {
    return new Command().with(words);
  }

  /** Adds arguments. A list or an array among them stands for its elements. */
  public Command with(Object... arguments) {
    for (Object argument : arguments) {
      if (argument instanceof List<?> list) {
        with(list.toArray());
      } else if (argument instanceof Object[] array) {
        with(array);
      } else {
        words.add(argument.toString());
      }
    }
    return this;
  }

  public Command env(String name, Object value) {
    environment.put(name, value.toString());
    return this;
  }

  public Command in(Path directory) {
    this.directory = directory.toFile();
    return this;
  }

  public Command input(String text) {
    return input(text.getBytes(UTF_8));
  }

  public Command input(byte[] bytes) {
    input = bytes.clone();
    return this;
  }

  /** How long {@link #run} waits; two minutes otherwise. */
  public Command atMost(Duration limit) {
    this.limit = limit;
    return this;
  }

  /** For a program that must tidy up even when this JVM is gone. */
  Command orphanedBy(String signal) {
    lastSignal = signal;
    return this;
  }

  public Result run() {
    try (Scratch files = Scratch.create()) {
      Path in = Io.get(() -> Files.write(files.resolve("in"), input));
      Process process =
          Io.get(
              builder(in)
                      .redirectOutput(files.resolve("out").toFile())
                      .redirectError(files.resolve("err").toFile())
                  ::start);
      try {
        if (!Io.get(() -> process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS))) {
          throw new StackFailure(
              "%s did not end within %d s:%n%s"
                  .formatted(words.get(0), limit.toSeconds(), Io.read(files.resolve("err"))));
        }
        return new Result(
            process.exitValue(), Io.read(files.resolve("out")), Io.read(files.resolve("err")));
      } finally {
        process.destroyForcibly();
      }
    }
  }

  /** Starts the program in the background. Its output is added to target/logs/NAME.log. */
  public Daemon start(String name) {
    Path log = Checkout.log(name);
    ProcessBuilder builder =
        builder(Path.of("/dev/null"))
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()));
    return new Daemon(name, Io.get(builder::start), log);
  }

  String firstWord() {
    return words.isEmpty() ? "" : words.get(0);
  }

  static boolean isOnPath(String program) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }

  private ProcessBuilder builder(Path in) {
    var line = new ArrayList<>(List.of("/bin/sh", "-c", LIFELINE, "sh", lastSignal, in.toString()));
    line.addAll(words);
    ProcessBuilder builder = new ProcessBuilder(line).directory(directory);
    // Nothing started here may find its way to the developer's own cluster.
    builder.environment().keySet().removeIf(name -> name.startsWith("KUBERNETES_"));
    builder.environment().put("KUBECONFIG", "/dev/null");
    builder.environment().putAll(environment);
    return builder;
  }
}
