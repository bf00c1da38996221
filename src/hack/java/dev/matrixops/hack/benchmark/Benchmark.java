package dev.matrixops.hack.benchmark;

import dev.matrixops.stack.StackFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** What hack/benchmark runs. Each scenario has servers of its own, and prints what it measured. */
public final class Benchmark {
  private static final List<String> USUAL =
      List.of("import", "people", "tenth", "live", "mix", "sparse");
  private static final Map<String, Consumer<Scenarios>> SCENARIOS =
      Map.of(
          "import",
          Scenarios::plainImport,
          "tenth",
          Scenarios::tenth,
          "live",
          Scenarios::live,
          "mix",
          Scenarios::mix,
          "sparse",
          Scenarios::sparse,
          "people",
          Scenarios::people,
          "mas",
          Scenarios::peopleUnderMas,
          "chat",
          Scenarios::chat,
          "seeded",
          Scenarios::seeded,
          "rooms",
          Scenarios::rooms);
  private static final String USAGE =
      "usage: hack/benchmark [USERS]"
          + " [import|tenth|live|mix|sparse|people|mas|chat|seeded|rooms]...";

  private Benchmark() {}

  public static void main(String[] arguments) {
    int users = 10_000;
    List<String> chosen = new ArrayList<>();
    for (String argument : arguments) {
      if (argument.matches("[1-9][0-9]{1,6}")) {
        users = Integer.parseInt(argument);
      } else if (SCENARIOS.containsKey(argument)) {
        chosen.add(argument);
      } else {
        System.err.println(argument + " is neither a scenario nor a number from 10 to 9999999.");
        System.err.println(USAGE);
        System.exit(2);
      }
    }
    try {
      Scenarios scenarios = new Scenarios(users);
      for (String name : chosen.isEmpty() ? USUAL : chosen) {
        System.out.printf("%nScenario: %s", name);
        SCENARIOS.get(name).accept(scenarios);
      }
    } catch (StackFailure | AssertionError e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
    System.exit(0);
  }
}
