package dev.matrixops.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The jar's entry point. */
@Command(
    name = "matrix-user-operator",
    description = "Keeps the accounts of a Synapse homeserver equal to what is declared in Git.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.JarVersion.class,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = RunCommand.class)
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Main()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  static final class JarVersion implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "matrix-user-operator " + Main.class.getPackage().getImplementationVersion()
      };
    }
  }
}
