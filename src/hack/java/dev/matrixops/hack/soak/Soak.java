package dev.matrixops.hack.soak;

import java.time.Duration;
import java.util.Random;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of hack/soak. */
@Command(
    name = "hack/soak",
    description =
        "Random commits, drift, faults and kills, each followed by a check of every account.")
public final class Soak implements Callable<Integer> {
  @Option(names = "--seed", description = "Repeats the choices of a run, though not its timing.")
  private long seed = new Random().nextInt(Integer.MAX_VALUE);

  @Option(
      names = "--duration",
      description = "No round begins after this time, such as 90s (default: 10m).")
  private Duration duration = Duration.ofMinutes(10);

  @Option(names = "--users", description = "How many exist at a time (default: 300).")
  private int users = 300;

  @Option(names = "--mas", description = "Under MAS: the one in MAS_HOME, or else the fake.")
  private boolean mas;

  @Option(names = "--help", usageHelp = true, description = "Show this text.")
  private boolean help;

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Soak())
            .registerConverter(Duration.class, text -> Duration.parse("PT" + text))
            .execute(arguments));
  }

  @Override
  public Integer call() {
    if (users < 1) {
      System.err.println("--users must be at least 1.");
      return 2;
    }
    System.out.printf("Seed %d: %d users, %d s of chaos%n", seed, users, duration.toSeconds());
    try (Trial trial = new Trial(seed, users, mas)) {
      Trial.Findings findings = trial.run(duration, step -> System.out.println("Next: " + step));
      System.out.printf("%s%s", trial.chaos, findings.counts());
      findings.mismatches().forEach(System.out::println);
      System.out.printf("Seed %d: %d mismatches%n", seed, findings.mismatches().size());
      return findings.mismatches().isEmpty() ? 0 : 1;
    }
  }
}
