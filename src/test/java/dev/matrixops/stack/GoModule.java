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

  Path binary(String program) {
    String mainPackage = mainPackage(program);
    String name = program + versionOf(mainPackage).map(version -> "-" + version).orElse("");
    String flags = linkerFlags();
    return Cache.entry(
            name,
            flags + sources(),
            target -> {
              if (!Command.isOnPath("go")) {
                throw new StackFailure(
                    "Go is missing, and is needed to build %s. Install Go 1.26 or later."
                        .formatted(name));
              }
              Cache.step(
                  name,
                  Command.of("go", "build", "-trimpath", "-buildvcs=false", "-ldflags", flags)
                      .with("-o", target.resolve(program), mainPackage)
                      .env("CGO_ENABLED", 0)
                      .in(folder));
            })
        .resolve(program);
  }

  private String mainPackage(String program) {
    return TOOLS
        .matcher(goMod())
        .results()
        .map(match -> match.group(1) == null ? match.group(2) : match.group(1))
        .flatMap(block -> Stream.of(block.strip().split("\\s+")))
        .filter(path -> List.of(path.split("/")).contains(program))
        .findFirst()
        .orElse(".");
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
