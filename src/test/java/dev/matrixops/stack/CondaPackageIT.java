package dev.matrixops.stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CondaPackageIT {
  private static final String FILE = "tool-1.0-0.conda";

  @TempDir Path channel;
  @TempDir Path target;
  private String sha256;

  @BeforeEach
  void publishAPackage() throws IOException {
    Path bin = Files.createDirectory(channel.resolve("bin"));
    Io.write(bin.resolve("tool"), "#!/bin/sh\necho released\n");
    Io.write(bin.resolve("other"), "");
    Command.of("tar", "-cf", "pkg.tar", "bin").in(channel).run().orFail();
    try (var zip = new ZipOutputStream(Files.newOutputStream(channel.resolve(FILE)))) {
      zip.putNextEntry(new ZipEntry("pkg-tool-1.0-0.tar.zst"));
      zip.write(Zstd.compress(Files.readAllBytes(channel.resolve("pkg.tar"))));
    }
    sha256 = Io.sha256(channel.resolve(FILE));
  }

  @Test
  void unpacksOnlyThePinnedPrograms() {
    unpack("tool", sha256);

    assertThat(target.toFile().list()).containsExactly("tool");
    assertThat(Command.of(target.resolve("tool")).run().orFail()).isEqualTo("released\n");
  }

  @Test
  void refusesAPackageWithAnotherChecksum() {
    assertThatThrownBy(() -> unpack("tool", "0".repeat(64)))
        .isInstanceOf(StackFailure.class)
        .hasMessageContaining(FILE + " has the SHA-256 " + sha256);
    assertThat(target).isEmptyDirectory();
  }

  @Test
  void namesAProgramThatThePackageLacks() {
    assertThatThrownBy(() -> unpack("absent", sha256)).hasMessage(FILE + " lacks absent.");
  }

  @Test
  void compilesAProgramThatTheChannelDoesNotDeliver() {
    Command.Result result =
        Command.of(Path.of(System.getProperty("java.home"), "bin", "java"))
            .with("-cp", System.getProperty("java.class.path"), Formatter.class.getName())
            .env("CONDA_FORGE_URL", channel.toUri())
            .env("XDG_CACHE_HOME", target)
            // Go would otherwise move its own cache too, and compile its standard library again.
            .env("GOCACHE", Command.of("go", "env", "GOCACHE").run().orFail().strip())
            .atMost(Duration.ofMinutes(15))
            .run();

    assertThat(result.err()).contains("Compiling shfmt instead");
    assertThat(Command.of(result.orFail().strip()).input("echo   x").run().orFail())
        .isEqualTo("echo x\n");
  }

  private void unpack(String program, String pinned) {
    new CondaPackage(List.of(program), FILE, pinned).unpack(channel.toUri().toString(), target);
  }

  /** Prints where the smallest of the tools is. */
  static final class Formatter {
    public static void main(String[] arguments) {
      System.out.println(Tools.go("shfmt"));
    }
  }
}
