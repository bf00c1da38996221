package dev.matrixops.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Completes command lines, for a shell and for kubectl. */
@Command(
    name = "completion",
    description = "Print a completion script for bash and zsh.",
    footer = {"", "Examples:", "  source <(" + Main.NAME + " completion)"})
final class CompletionCommand implements Runnable {
  /** Comes before the words of an unfinished command line, which must not be parsed as one. */
  static final String FOR_KUBECTL = "__complete";

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run() {
    Terminal.of(spec.commandLine()).print(AutoComplete.bash(Main.NAME, spec.root().commandLine()));
  }

  /** Prints the candidates for the last word, one a line, and then kubectl's directive. */
  static int answerKubectl(CommandLine root, List<String> typed) {
    String[] words = typed.isEmpty() ? new String[] {""} : typed.toArray(String[]::new);
    String last = words[words.length - 1];
    List<CharSequence> endings = new ArrayList<>();
    AutoComplete.complete(
        root.getCommandSpec(), words, words.length - 1, last.length(), 0, endings);
    endings.forEach(ending -> root.getOut().println(last + ending.toString().strip()));
    // With 0 the shell offers file names; 4 tells it not to.
    root.getOut().println(endings.isEmpty() ? ":0" : ":4");
    return 0;
  }
}
