package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** A real PostgreSQL with one empty database, for a Synapse that runs as production does. */
public final class Postgres implements AutoCloseable {
  private static final Path DEBIAN_VERSIONS = Path.of("/usr/lib/postgresql");

  private final Path programs = installed().orElseGet(Postgres::install);
  private final Scratch files = Scratch.create();
  private final int port = Loopback.freePort();
  private final String password = UUID.randomUUID().toString();
  private Daemon daemon;

  private Postgres() {}

  /** Settings are written {@code name=value}. */
  public static Postgres start(String... settings) {
    Postgres postgres = new Postgres();
    try {
      postgres.initialise();
      postgres.serve(settings);
      return postgres;
    } catch (RuntimeException e) {
      postgres.close();
      throw e;
    }
  }

  /** Runs statements and returns the rows, one per line, with "|" between columns. */
  public String sql(String statements) {
    return psql(statements).orFail().strip();
  }

  String uri() {
    return "postgresql://synapse:%s@%s:%d/postgres".formatted(password, Loopback.HOST, port);
  }

  JsonNode synapseConfig() {
    return Json.object(
        "name",
        "psycopg2",
        "args",
        Json.object("host", Loopback.HOST, "port", port, "cp_min", 5, "cp_max", 10)
            .put("database", "postgres")
            .put("user", "synapse")
            .put("password", password));
  }

  @Override
  public void close() {
    if (daemon != null && daemon.isAlive()) {
      daemon.signal("QUIT");
      daemon.awaitExit();
    }
    files.close();
  }

  private void initialise() {
    Path passwordFile = files.write("password", password);
    if (Tools.IS_ROOT) {
      Command.of("chown", "-R", "postgres", files.path()).run().orFail();
    }
    unprivileged("initdb")
        .with("-D", "data", "-E", "UTF8", "--locale=C", "--no-sync")
        .with("--username=synapse", "--auth=scram-sha-256", "--pwfile", passwordFile)
        .run()
        .orFail();
  }

  private void serve(String... settings) {
    daemon =
        unprivileged("postgres")
            .with("-D", "data", "-h", Loopback.HOST, "-p", port, "--unix_socket_directories=")
            .with(Stream.of(settings).map(setting -> "--" + setting).toList())
            // After SIGKILL its shared memory would stay allocated.
            .orphanedBy("QUIT")
            .start("postgres-" + port)
            .awaitReady(() -> psql("SELECT 1").exitCode() == 0);
  }

  private Command.Result psql(String statements) {
    return Command.of(programs.resolve("psql"), "-XqAt", "-v", "ON_ERROR_STOP=1")
        .with("-h", Loopback.HOST, "-p", port, "-U", "synapse", "postgres")
        .env("PGPASSWORD", password)
        .input(statements)
        .atMost(Duration.ofMinutes(10))
        .run();
  }

  // PostgreSQL refuses to run as root. Unlike su, setpriv becomes the program that it starts.
  private Command unprivileged(String program) {
    List<String> prefix =
        Tools.IS_ROOT
            ? List.of("setpriv", "--reuid=postgres", "--regid=postgres", "--init-groups")
            : List.of();
    return Command.of(prefix, programs.resolve(program)).in(files.path());
  }

  private static Optional<Path> installed() {
    if (Files.isDirectory(DEBIAN_VERSIONS)) {
      try (Stream<Path> versions = Io.get(() -> Files.list(DEBIAN_VERSIONS))) {
        return versions
            .map(version -> version.resolve("bin"))
            .filter(bin -> Files.isExecutable(bin.resolve("initdb")))
            .max(Comparator.naturalOrder());
      }
    }
    // An empty path leaves it to the shell to find each program.
    return Command.isOnPath("initdb") ? Optional.of(Path.of("")) : Optional.empty();
  }

  private static Path install() {
    Tools.tryApt("postgresql");
    return installed()
        .orElseThrow(
            () ->
                new StackFailure(
                    "PostgreSQL is missing. Install its server (on Debian: postgresql), or put"
                        + " initdb, postgres and psql on the PATH."));
  }
}
