package dev.matrixops.cli;

import dev.matrixops.cluster.ClusterException;
import dev.matrixops.manifest.InvalidManifestsException;
import dev.matrixops.manifest.Problem;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Tells the user why a command ended. Only a fault of ours comes with a stack trace. */
final class Failures {
  private static final int MOST_PROBLEMS = 50;

  private Failures() {}

  static int report(ParameterException error) {
    CommandLine command = error.getCommandLine();
    Terminal terminal = Terminal.of(command);
    terminal.say("error: " + error.getMessage());
    UnmatchedArgumentException.printSuggestions(error, terminal.err());
    terminal.say("See: " + command.getCommandSpec().qualifiedName() + " --help");
    return Main.FAILURE;
  }

  static int report(Throwable error, Terminal terminal) {
    if (error instanceof InvalidManifestsException invalid) {
      List<Problem> problems = invalid.problems();
      problems.stream().limit(MOST_PROBLEMS).forEach(problem -> terminal.say("error: " + problem));
      if (problems.size() > MOST_PROBLEMS) {
        terminal.say("and " + (problems.size() - MOST_PROBLEMS) + " more");
      }
    } else if (error instanceof SynapseException e
        && e.failure() instanceof SynapseFailure.RateLimited) {
      terminal.say("error: Synapse or a proxy is limiting requests. Try again later.");
    } else if (error instanceof CommandException
        || error instanceof SynapseException
        || error instanceof ClusterException) {
      terminal.say("error: " + error.getMessage());
    } else if (error instanceof OutOfMemoryError) {
      terminal.say("error: Java ran out of memory. Give it more with -Xmx.");
    } else {
      error.printStackTrace(terminal.err());
      terminal.err().flush();
    }
    return Main.FAILURE;
  }
}
