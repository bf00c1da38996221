package dev.matrixops.stack;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One scrape, in the Prometheus text format. */
public record Metrics(String text) {
  private static final Pattern SAMPLE = Pattern.compile("[\\w:]+(?:\\{(.*)})? (\\S+).*");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"((?:[^\"\\\\]|\\\\.)*+)\"");

  /** One series and its value. */
  public record Sample(Map<String, String> labels, double value) {
    private boolean has(String... labelsAndValues) {
      for (int i = 0; i < labelsAndValues.length; i += 2) {
        if (!labelsAndValues[i + 1].equals(labels.get(labelsAndValues[i]))) {
          return false;
        }
      }
      return true;
    }
  }

  /** The series of a metric that carry the given labels, as alternating names and values. */
  public List<Sample> samples(String name, String... labelsAndValues) {
    return text.lines()
        .filter(line -> line.startsWith(name + "{") || line.startsWith(name + " "))
        .map(SAMPLE::matcher)
        .filter(Matcher::matches)
        .map(line -> new Sample(labels(line.group(1)), number(line.group(2))))
        .filter(sample -> sample.has(labelsAndValues))
        .toList();
  }

  /** Zero when no series matches. */
  public double sum(String name, String... labelsAndValues) {
    return samples(name, labelsAndValues).stream().mapToDouble(Sample::value).sum();
  }

  private static Map<String, String> labels(String list) {
    return LABEL
        .matcher(list == null ? "" : list)
        .results()
        .collect(Collectors.toMap(label -> label.group(1), label -> label.group(2)));
  }

  private static double number(String text) {
    return Double.parseDouble(text.replace("Inf", "Infinity"));
  }
}
