package dev.matrixops.stack;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A folder whose go.mod pins programs with {@code tool} directives, or that is a program. */
record GoModule(Path folder) {
  private static final Pattern TOOLS = Pattern.compile("(?m)^tool\\s+(?:\\(([^)]*)\\)|(\\S+))");
  private static final Pattern REQUIRED = Pattern.compile("(?m)^(?:require)?\\s+(\\S+) (v\\S+)");

  /*
   * These are the same for all programs, which can then share compiled packages. Inlining and debug
   * information are much of the compiler's work; only the standard library, where a server spends
   * most of its time, keeps the first. The tag takes the clouds' SDKs out of promtool.
   */
  private static final List<String> FLAGS =
      List.of(
          "-trimpath",
          "-buildvcs=false",
          "-tags=remove_all_sd",
          "-gcflags=all=-dwarf=false -l",
          "-gcflags=std=-dwarf=false");

  Path binary(String program) {
    String mainPackage = mainPackage(program);
    String name = program + versionOf(mainPackage).map(version -> "-" + version).orElse("");
    return Cache.entry(
            name,
            FLAGS + linkerFlags() + sources(),
            target -> build(name, mainPackage, target.resolve(program)))
        .resolve(program);
  }

  /** A go command in this folder that finds what earlier ones have compiled. */
  Command go(String verb, Object... arguments) {
    return Command.of("go", verb, FLAGS, arguments)
        .env("CGO_ENABLED", 0)
        // The compiler would spend much of its time collecting garbage.
        .env("GOGC", 400)
        .env("GOMEMLIMIT", "2GiB")
        .in(folder);
  }

  private void build(String name, String mainPackage, Path binary) {
    if (!Command.isOnPath("go")) {
      throw new StackFailure(
          "Go is missing, and is needed to build %s. Install Go 1.26 or later.".formatted(name));
    }
    String stale =
        Cache.step(
            name,
            go("list", "-deps", "-f", "{{if .Stale}}{{.ImportPath}}{{end}}", mainPackage),
            log -> log.lines().filter(line -> line.startsWith("go: ")).count() + " downloads");
    long total = packagesIn(stale);
    Cache.step(
        name,
        go("build", "-v", "-ldflags", linkerFlags(), "-o", binary, mainPackage),
        log -> "compiling package %d of %d".formatted(packagesIn(log), total));
  }

  private static long packagesIn(String log) {
    return log.lines().filter(line -> line.matches("\\S+")).count();
  }

  private String mainPackage(String program) {
    return TOOLS
        .matcher(goMod())
        .results()
        .map(match -> match.group(1) == null ? match.group(2) : match.group(1))
        .flatMap(block -> Stream.of(block.strip().split("\\s+")))
        .filter(path -> List.of(path.split("/")).contains(program))
        .findFirst()
        .orElseThrow(
            () ->
                new StackFailure(
                    "No released build of %s was installed, and %s does not pin its source."
                        .formatted(program, folder)));
  }

  private Optional<String> versionOf(String path) {
    return REQUIRED
        .matcher(goMod())
        .results()
        .filter(module -> (path + "/").startsWith(module.group(1) + "/"))
        .map(module -> module.group(2))
        .findFirst();
  }

  // Kubernetes learns its own version from the linker, and Helm asks the server for it.
  private String linkerFlags() {
    String stamp = " -X k8s.io/component-base/version.";
    return "-s -w"
        + versionOf("k8s.io/kubernetes")
            .map(
                version -> {
                  String[] parts = version.substring(1).split("\\.");
                  return (stamp + "gitVersion=" + version)
                      + (stamp + "gitMajor=" + parts[0])
                      + (stamp + "gitMinor=" + parts[1]);
                })
            .orElse("");
  }

  private String goMod() {
    return Io.read(folder.resolve("go.mod"));
  }

  private String sources() {
    try (Stream<Path> files = Io.get(() -> Files.walk(folder))) {
      return files
          .filter(Files::isRegularFile)
          .sorted()
          .map(Io::read)
          .collect(Collectors.joining());
    }
  }
}
