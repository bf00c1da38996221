package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.UUID;

/** A real Redis that stores nothing, through which Synapse's processes hear of each other. */
final class Redis implements AutoCloseable {
  private static final String PROGRAM = "redis-server";

  private final int port = Loopback.freePort();
  private final String password = UUID.randomUUID().toString();
  private final Scratch files;
  private final Daemon daemon;

  Redis() {
    requireInstalled();
    files = Scratch.create();
    String config =
        """
        bind %s
        port %d
        requirepass %s
        save ""
        """
            .formatted(Loopback.HOST, port, password);
    daemon =
        Command.of(PROGRAM, files.write("redis.conf", config))
            .in(files.path())
            .start("redis-" + port);
    daemon.awaitReady(() -> Io.read(daemon.log()).contains("Ready to accept connections"));
  }

  JsonNode synapseConfig() {
    return Json.object("enabled", true, "host", Loopback.HOST, "port", port, "password", password);
  }

  @Override
  public void close() {
    daemon.kill();
    files.close();
  }

  private static void requireInstalled() {
    if (!Command.isOnPath(PROGRAM)) {
      Tools.tryApt(PROGRAM);
    }
    if (!Command.isOnPath(PROGRAM)) {
      throw new StackFailure("Redis is missing. Put redis-server on the PATH.");
    }
  }
}
