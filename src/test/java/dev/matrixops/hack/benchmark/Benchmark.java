package dev.matrixops.hack.benchmark;

import dev.matrixops.stack.StackFailure;
import java.util.ArrayList;
import java.util.List;

/** What hack/benchmark runs. Each scenario has servers of its own, and prints what it measured. */
public final class Benchmark {
  private static final List<String> USUAL = List.of("import", "tenth", "live", "mix", "sparse");
  private static final String USAGE =
      "usage: hack/benchmark [USERS] [import|tenth|live|mix|sparse|seeded]...";

  private Benchmark() {}

  public static void main(String[] arguments) {
    int users = 10_000;
    List<String> chosen = new ArrayList<>();
    for (String argument : arguments) {
      if (argument.matches("[1-9][0-9]{1,6}")) {
        users = Integer.parseInt(argument);
      } else if (USUAL.contains(argument) || argument.equals("seeded")) {
        chosen.add(argument);
      } else {
        System.err.println(USAGE);
        System.exit(2);
      }
    }
    try {
      Scenarios scenarios = new Scenarios(users);
      for (String scenario : chosen.isEmpty() ? USUAL : chosen) {
        switch (scenario) {
          case "import" -> scenarios.plainImport();
          case "tenth" -> scenarios.tenth();
          case "live" -> scenarios.live();
          case "mix" -> scenarios.mix();
          case "sparse" -> scenarios.sparse();
          default -> scenarios.seeded();
        }
      }
    } catch (StackFailure | AssertionError e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
    System.exit(0);
  }
}
