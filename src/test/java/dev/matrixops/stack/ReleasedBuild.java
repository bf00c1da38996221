package dev.matrixops.stack;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A package that hack/tools/released.txt pins. Its programs need no library but the system's own,
 * so unpacking them is the whole installation.
 */
record ReleasedBuild(List<String> programs, PackageSource source, String name, String sha256) {
  /** The package that has this program for this machine. */
  static Optional<ReleasedBuild> of(String program) {
    if (!System.getProperty("os.name").equals("Linux")
        || !System.getProperty("os.arch").equals("amd64")) {
      return Optional.empty();
    }
    return Io.read(Checkout.file("hack/tools/released.txt"))
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .map(line -> line.split(" +"))
        .map(
            words ->
                new ReleasedBuild(
                    List.of(words[0].split(",")),
                    PackageSource.named(words[1]),
                    words[2],
                    words[3]))
        .filter(pin -> pin.programs.contains(program))
        .findFirst();
  }

  /** The folder in the cache that has the programs. */
  Path install() {
    String label = name.replaceAll("^.*/|\\.conda$|\\.tar\\.bz2$", "").replace('=', '-');
    return Cache.entry(label, programs + sha256, this::unpack);
  }

  void unpack(Path target) {
    try (Scratch files = Scratch.create()) {
      Path archive = source.download(name, files.path());
      String found = Io.sha256(archive);
      if (!found.equals(sha256)) {
        throw new StackFailure(
            "%s has the SHA-256 %s, but hack/tools/released.txt pins %s. Nothing was installed."
                .formatted(name, found, sha256));
      }
      Path bin = source.extract(archive, files.resolve("contents"));
      for (String program : programs) {
        if (!Files.isExecutable(bin.resolve(program))) {
          throw new StackFailure("%s lacks %s.".formatted(name, program));
        }
        Io.run(() -> Files.move(bin.resolve(program), target.resolve(program)));
      }
    }
  }
}
