package dev.matrixops.hack.benchmark;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Adds up the turns of one contestant: how long they took, and whose CPU time they were. */
final class Stopwatch {
  private static final String[] SHOWN = {
    "kube-apiserver", "etcd", "Synapse", "PostgreSQL", "MAS", "operator", "benchmark", "others"
  };

  private final Map<String, Long> cpuMillis = new LinkedHashMap<>();
  private double seconds;

  Stopwatch() {
    for (String program : SHOWN) {
      cpuMillis.put(program, 0L);
    }
  }

  void time(Runnable turn) {
    Map<ProcessHandle, Duration> before = cpuTimes();
    seconds += Report.seconds(turn);
    cpuTimes()
        .forEach(
            (process, used) ->
                cpuMillis.merge(
                    program(process),
                    used.minus(before.getOrDefault(process, Duration.ZERO)).toMillis(),
                    Long::sum));
  }

  double seconds() {
    return seconds;
  }

  String describe(int users) {
    return String.format(Locale.ROOT, "%.1f s, %.1f ms per user", seconds, seconds * 1000 / users);
  }

  /** Milliseconds of CPU for each user, by program. */
  String cpuPer(int users) {
    return cpuMillis.entrySet().stream()
        .filter(used -> used.getValue() > 0)
        .map(
            used ->
                String.format(
                    Locale.ROOT, "%s %.1f", used.getKey(), used.getValue() / (double) users))
        .collect(Collectors.joining(", "));
  }

  private static Map<ProcessHandle, Duration> cpuTimes() {
    ProcessHandle self = ProcessHandle.current();
    return Stream.concat(Stream.of(self), self.descendants())
        .collect(
            Collectors.toMap(
                process -> process,
                process -> process.info().totalCpuDuration().orElse(Duration.ZERO)));
  }

  private static String program(ProcessHandle process) {
    if (process.equals(ProcessHandle.current())) {
      return "benchmark";
    }
    String name = Path.of(process.info().command().orElse("gone")).getFileName().toString();
    return switch (name.replaceAll("[0-9.]+$", "")) {
      case "kube-apiserver", "etcd" -> name;
      case "python" -> "Synapse";
      case "mas-cli" -> "MAS";
      case "postgres" -> "PostgreSQL";
      case "java" -> "operator";
      default -> "others";
    };
  }
}
