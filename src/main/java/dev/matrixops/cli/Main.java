package dev.matrixops.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.matrixops.telemetry.Logging;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParseResult;

/** The jar's entry point. */
@Command(
    subcommands = {
      RunCommand.class,
      PlanCommand.class,
      ExportCommand.class,
      ImportCommand.class,
      InspectCommand.class,
      ListCommand.class,
      CompletionCommand.class
    })
public final class Main extends Program {
  static final String NAME = "matrix-user-operator";

  /** The exit code of any error. For plan and inspect, 1 is an answer. */
  static final int FAILURE = 2;

  /** The commands that end soon, so that their start is much of their time. */
  private static final Map<String, Supplier<Object>> SHORT_LIVED =
      Map.of(
          "plan",
          PlanCommand::new,
          "export",
          ExportCommand::new,
          "import",
          ImportCommand::new,
          "inspect",
          InspectCommand::new,
          "list",
          ListCommand::new);

  private static final String LOG_PROVIDER = "slf4j.provider";

  private Main() {}

  public static void main(String[] args) {
    if (shortLived(args).isPresent()) {
      // They have no log, and no option that is a time or belongs to a database.
      System.setProperty(LOG_PROVIDER, "org.slf4j.helpers.NOP_FallbackServiceProvider");
      System.setProperty("slf4j.internal.verbosity", "WARN");
      System.setProperty("picocli.converters.excludes", "java[.](sql|time)[.].*");
      // HTTP/2 keeps a thread reading, for which Java waits a third of a second before it exits.
      System.setProperty("http2.disable", "true");
    }
    // System.out has the locale's encoding, and hides a write that fails.
    System.exit(execute(utf8(FileDescriptor.out), utf8(FileDescriptor.err), args));
  }

  static int execute(PrintWriter out, PrintWriter err, String... args) {
    CommandLine command =
        shortLived(args)
            .map(only -> new CommandLine(new Program()).addSubcommand(only.get()))
            .orElseGet(() -> new CommandLine(new Main()))
            .setCommandName(System.getProperty("matrixops.command", NAME))
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            // A user ID starts with @, and is no file of arguments.
            .setExpandAtFiles(false)
            .setExecutionStrategy(Main::dispatch)
            .setParameterExceptionHandler((error, all) -> Failures.report(error))
            .setExecutionExceptionHandler(
                (error, failed, parsed) -> Failures.report(error, Terminal.of(failed)));
    try {
      requireDecoded(args);
      return args.length > 0 && args[0].equals(CompletionCommand.FOR_KUBECTL)
          ? CompletionCommand.answerKubectl(command, List.of(args).subList(1, args.length))
          : command.execute(args);
    } catch (CommandException | VirtualMachineError | LinkageError e) {
      // The JVM would exit with 1.
      return Failures.report(e, Terminal.of(command));
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static Optional<Supplier<Object>> shortLived(String... args) {
    return Stream.of(args).findFirst().map(SHORT_LIVED::get);
  }

  /** Libraries log to standard output by default. Only run has a log, and sets that up itself. */
  private static int dispatch(ParseResult parsed) {
    Integer afterHelp = CommandLine.executeHelpRequest(parsed);
    if (afterHelp != null) {
      return afterHelp;
    }
    if (System.getProperty(LOG_PROVIDER) == null) {
      Logging.off();
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  /** Otherwise inspect would report that an address with an accent belongs to nobody. */
  private static void requireDecoded(String... args) {
    if (Stream.of(args).anyMatch(arg -> arg.contains("\uFFFD"))) {
      throw new CommandException(
          "An argument has a character that this locale lacks. Set LC_ALL=C.UTF-8.");
    }
  }

  private static PrintWriter utf8(FileDescriptor stream) {
    return new PrintWriter(new OutputStreamWriter(new FileOutputStream(stream), UTF_8), true);
  }

  static final class JarVersion implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {NAME + " " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
