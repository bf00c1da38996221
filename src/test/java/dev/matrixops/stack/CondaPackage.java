package dev.matrixops.stack;

import com.github.luben.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/**
 * A released build that hack/tools/conda-forge.txt pins. Its programs need no library of conda's,
 * so unpacking them is the whole installation.
 */
record CondaPackage(List<String> programs, String file, String sha256) {
  // Python is needed anyway, and unlike Java it heeds the variables for proxies and certificates.
  private static final String DOWNLOAD =
      """
      import socket, sys, time, urllib.request
      socket.setdefaulttimeout(30)
      for pause in (0, 1, 2):
          time.sleep(pause)
          try:
              urllib.request.urlretrieve(*sys.argv[1:])
              sys.exit()
          except Exception as error:
              cause = error
      sys.exit(str(cause))
      """;

  /** The channel did not deliver the package. That is a reason to compile, and no failure. */
  static final class Unavailable extends RuntimeException {
    Unavailable(String message) {
      super(message);
    }
  }

  /** The package that has this program for this machine. */
  static Optional<CondaPackage> of(String program) {
    String platform = platform() + "/";
    return Io.read(Checkout.file("hack/tools/conda-forge.txt"))
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .map(line -> line.split(" +"))
        .map(words -> new CondaPackage(List.of(words[0].split(",")), words[1], words[2]))
        .filter(pin -> pin.programs.contains(program) && pin.file.startsWith(platform))
        .findFirst();
  }

  /** The folder in the cache that has the programs. */
  Path install(String channel) {
    return Cache.entry(name(), programs + sha256, target -> unpack(channel, target));
  }

  void unpack(String channel, Path target) {
    try (Scratch files = Scratch.create()) {
      Path archive = files.resolve("package");
      String url = channel.replaceAll("/+$", "") + "/" + file;
      Command.Result download =
          Command.of("python3", "-c", DOWNLOAD, url, archive).atMost(Duration.ofHours(1)).run();
      if (download.exitCode() != 0) {
        throw new Unavailable("Could not download %s: %s".formatted(file, download.err().strip()));
      }
      String found = Io.sha256(archive);
      if (!found.equals(sha256)) {
        throw new StackFailure(
            "%s has the SHA-256 %s, but hack/tools/conda-forge.txt pins %s. Nothing was installed."
                .formatted(file, found, sha256));
      }
      Io.run(() -> open(archive, target));
    }
  }

  private void open(Path archive, Path target) throws IOException {
    if (file.endsWith(".tar.bz2")) {
      try (InputStream bytes = new BufferedInputStream(Files.newInputStream(archive))) {
        copyPrograms(new BZip2CompressorInputStream(bytes), target);
      }
      return;
    }
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      ZipEntry contents = zip.getEntry("pkg-" + name() + ".tar.zst");
      copyPrograms(new ZstdInputStream(zip.getInputStream(contents)), target);
    }
  }

  private void copyPrograms(InputStream contents, Path target) throws IOException {
    List<String> missing = new ArrayList<>(programs);
    try (TarArchiveInputStream tar = new TarArchiveInputStream(contents)) {
      while (!missing.isEmpty()) {
        TarArchiveEntry entry = tar.getNextEntry();
        if (entry == null) {
          throw new StackFailure("%s lacks %s.".formatted(file, String.join(", ", missing)));
        }
        String program = entry.getName().replaceFirst("^bin/", "");
        if (missing.remove(program)) {
          Path binary = target.resolve(program);
          Files.copy(tar, binary);
          Files.setPosixFilePermissions(binary, PosixFilePermissions.fromString("rwxr-xr-x"));
        }
      }
    }
  }

  private String name() {
    return file.replaceAll("^.*/|\\.conda$|\\.tar\\.bz2$", "");
  }

  private static String platform() {
    String system = System.getProperty("os.name").equals("Linux") ? "linux" : "other";
    return system + "-" + System.getProperty("os.arch").replace("amd64", "64");
  }
}
