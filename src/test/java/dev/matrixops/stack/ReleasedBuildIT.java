package dev.matrixops.stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import okio.Buffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReleasedBuildIT {
  private static final String FILE = "tool-1.0-0.tar.bz2";

  @TempDir Path work;
  @TempDir Path target;
  private final MockWebServer channel = new MockWebServer();

  @BeforeEach
  void startTheChannel() throws IOException {
    channel.start(InetAddress.getByName(Loopback.HOST), 0);
  }

  @AfterEach
  void stopTheChannel() {
    channel.close();
  }

  @Test
  void unpacksOnlyThePinnedPrograms() throws IOException {
    unpack("tool", publish());

    assertThat(target.toFile().list()).containsExactly("tool");
    assertThat(Command.of(target.resolve("tool")).run().orFail()).isEqualTo("released\n");
  }

  @Test
  void refusesAPackageWithAnotherChecksum() throws IOException {
    String sha256 = publish();

    assertThatThrownBy(() -> unpack("tool", "0".repeat(64)))
        .isInstanceOf(StackFailure.class)
        .hasMessageContaining(FILE + " has the SHA-256 " + sha256);
    assertThat(target).isEmptyDirectory();
  }

  @Test
  void namesAProgramThatThePackageLacks() throws IOException {
    String sha256 = publish();

    assertThatThrownBy(() -> unpack("absent", sha256)).hasMessage(FILE + " lacks absent.");
  }

  @Test
  void compilesAProgramThatTheChannelDoesNotDeliver() throws IOException {
    channel.enqueue(new MockResponse.Builder().code(404).build());
    // The cache is a new one, but need not install rattler again.
    Path rattler = Tools.pip("rattler", "python").getParent().getParent();
    Path cache = Files.createDirectory(target.resolve(rattler.getParent().getFileName()));
    Path link = Files.createSymbolicLink(cache.resolve(rattler.getFileName()), rattler);

    Command.Result result =
        Command.of(Path.of(System.getProperty("java.home"), "bin", "java"))
            .with("-cp", System.getProperty("java.class.path"), Formatter.class.getName())
            .env("CONDA_FORGE_URL", Loopback.url(channel.getPort()))
            .env("COMPILE_TOOLS", "")
            .env("XDG_CACHE_HOME", target)
            // Go would otherwise move its own cache too, and compile its standard library again.
            .env("GOCACHE", Command.of("go", "env", "GOCACHE").run().orFail().strip())
            .atMost(Duration.ofMinutes(15))
            .run();
    Files.delete(link);

    assertThat(Command.of(result.orFail().strip()).input("echo   x").run().orFail())
        .isEqualTo("echo x\n");
    assertThat(result.orFail()).contains("/shfmt-v");
  }

  /** Returns the package's checksum. */
  private String publish() throws IOException {
    Path bin = Files.createDirectory(work.resolve("bin"));
    for (String program : List.of("tool", "other")) {
      Io.write(bin.resolve(program), "#!/bin/sh\necho released\n").toFile().setExecutable(true);
    }
    Command.of("python3", "-m", "tarfile", "--create", FILE, "bin").in(work).run().orFail();
    Buffer bytes = new Buffer().write(Files.readAllBytes(work.resolve(FILE)));
    channel.enqueue(new MockResponse.Builder().body(bytes).build());
    return Io.sha256(work.resolve(FILE));
  }

  private void unpack(String program, String pinned) {
    PackageSource source = new PackageSource.Conda(Loopback.url(channel.getPort()));
    new ReleasedBuild(List.of(program), source, FILE, pinned).unpack(target);
  }

  /** Prints where the smallest of the tools is. */
  static final class Formatter {
    public static void main(String[] arguments) {
      System.out.println(Tools.go("shfmt"));
    }
  }
}
