package dev.matrixops.hack.benchmark;

import dev.matrixops.stack.StackFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** What hack/benchmark runs. Each scenario has servers of its own, and prints what it measured. */
public final class Benchmark {
  private static final List<String> USUAL =
      List.of("import", "people", "lock", "tenth", "live", "mix", "sparse");
  private static final Map<String, Consumer<Scenarios>> SCENARIOS =
      Map.ofEntries(
          Map.entry("import", Scenarios::plainImport),
          Map.entry("names", Scenarios::names),
          Map.entry("tenth", Scenarios::tenth),
          Map.entry("live", Scenarios::live),
          Map.entry("mix", Scenarios::mix),
          Map.entry("sparse", Scenarios::sparse),
          Map.entry("people", Scenarios::people),
          Map.entry("lock", Scenarios::lock),
          Map.entry("rest", Scenarios::rest),
          Map.entry("mas", Scenarios::peopleUnderMas),
          Map.entry("chat", Scenarios::chat),
          Map.entry("seeded", Scenarios::seeded),
          Map.entry("rooms", Scenarios::rooms),
          Map.entry("groups", Scenarios::groups),
          Map.entry("directory", Scenarios::directory),
          Map.entry("list", Scenarios::list));
  private static final String USAGE =
      "usage: hack/benchmark [USERS]"
          + " [import|names|tenth|live|mix|sparse|people|lock|rest|mas|chat|seeded|rooms|groups|directory|list]...";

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
