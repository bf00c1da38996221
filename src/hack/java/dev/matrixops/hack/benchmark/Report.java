package dev.matrixops.hack.benchmark;

import java.util.List;
import java.util.Locale;

/** Prints figures as they are measured. */
final class Report {
  private Report() {}

  static void heading(String format, Object... values) {
    System.out.printf("%n== %s%n", String.format(Locale.ROOT, format, values));
  }

  static void row(String name, String format, Object... values) {
    System.out.printf("%-44s %s%n", name, String.format(Locale.ROOT, format, values));
  }

  /** The smallest of the values that this many percent of them do not exceed. */
  static double percentile(List<Double> values, int percent) {
    return values.stream().sorted().toList().get((values.size() * percent + 99) / 100 - 1);
  }

  static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }
}
