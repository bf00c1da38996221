package dev.matrixops.stack;

import java.nio.file.Path;
import java.time.Duration;

/** Where released builds come from. Each source is reached through its own client. */
interface PackageSource {
  /** The source did not deliver the package. That is a reason to compile, and no failure. */
  final class Unavailable extends RuntimeException {
    Unavailable(String name, String cause) {
      super("Could not download %s: %s".formatted(name, cause));
    }
  }

  /** Returns the package's file, in a folder that was empty. */
  Path download(String name, Path folder);

  /** Returns the folder that has the programs. */
  Path extract(Path archive, Path contents);

  static PackageSource named(String name) {
    return switch (name) {
      case "conda-forge" -> {
        String mirror = System.getenv().getOrDefault("CONDA_FORGE_URL", "");
        yield new Conda(mirror.isEmpty() ? "https://conda.anaconda.org/conda-forge" : mirror);
      }
      case "debian" -> new Debian();
      default -> throw new StackFailure("hack/tools/released.txt names no known source: " + name);
    };
  }

  private static void fetch(String name, Command download) {
    Command.Result result = download.atMost(Duration.ofHours(1)).run();
    if (result.exitCode() != 0) {
      throw new Unavailable(
          name, "%s (exit code %d)".formatted(result.err().strip(), result.exitCode()));
    }
  }

  /** A channel, through rattler. That comes from PyPI, so that nobody has to install conda. */
  record Conda(String channel) implements PackageSource {
    private static final String DOWNLOAD =
        """
        import asyncio, os, sys
        from rattler import Client, package_streaming
        async def download(url, file):
            await package_streaming.download_to_path(Client.default_client(), url, file)
        try:
            asyncio.run(download(os.environ["PACKAGE_URL"], sys.argv[1]))
        except Exception as error:
            sys.exit(str(error))
        # An orderly exit sometimes crashes in rattler's threads, which outlive the interpreter.
        os._exit(0)
        """;
    private static final String EXTRACT =
        """
        import sys
        from rattler.package_streaming import extract
        extract(*sys.argv[1:])
        """;

    @Override
    public Path download(String name, Path folder) {
      Path archive = folder.resolve(Path.of(name).getFileName());
      // A mirror's URL may hold a password, which belongs on no command line.
      String url = channel.replaceAll("/+$", "") + "/" + name;
      fetch(name, rattler(DOWNLOAD, archive).env("PACKAGE_URL", url));
      return archive;
    }

    @Override
    public Path extract(Path archive, Path contents) {
      rattler(EXTRACT, archive, contents).atMost(Duration.ofMinutes(10)).run().orFail();
      return contents.resolve("bin");
    }

    private static Command rattler(String script, Object... arguments) {
      return Command.of(Tools.pip("rattler", "python"), "-c", script, arguments);
    }
  }

  /** The system's apt sources. The package is not installed, since that would start its service. */
  record Debian() implements PackageSource {
    @Override
    public Path download(String name, Path folder) {
      Command download = Command.of("apt-get", "download", name).in(folder);
      try {
        fetch(name, download);
      } catch (Unavailable e) {
        // A fresh machine may have no lists of packages yet.
        if (!Tools.tryAptUpdate()) {
          throw e;
        }
        fetch(name, download);
      }
      return folder.toFile().listFiles()[0].toPath();
    }

    @Override
    public Path extract(Path archive, Path contents) {
      Command.of("dpkg-deb", "--extract", archive, contents).run().orFail();
      return contents.resolve("usr/bin");
    }
  }
}
