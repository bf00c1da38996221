package dev.matrixops.stack;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A process that is starting holds a copy of each socket, also of one that is closed meanwhile. */
class LoopbackTest {
  private final AtomicBoolean done = new AtomicBoolean();
  private CompletableFuture<Void> starting;

  @BeforeEach
  void keepStartingProcesses() {
    starting =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                Io.get(() -> new ProcessBuilder("true").start().waitFor());
              }
            });
  }

  @AfterEach
  void stopStartingProcesses() {
    done.set(true);
    starting.join();
  }

  @Test
  void aPortIsFreeWhenItIsHandedOut() throws IOException {
    for (int round = 0; round < 3000; round++) {
      assertThat(canListen(Loopback.freePort())).isTrue();
    }
  }

  @Test
  void aPortIsFreeWhenItsServerHasStopped() throws IOException {
    for (int round = 0; round < 200; round++) {
      int port = Loopback.freePort();
      HttpServer server = Loopback.httpServer(port);
      server.start();
      Loopback.stop(server);
      assertThat(canListen(port)).isTrue();
    }
  }

  private static boolean canListen(int port) throws IOException {
    try (ServerSocket server = new ServerSocket(port, 1, InetAddress.getByName(Loopback.HOST))) {
      return server.isBound();
    } catch (BindException e) {
      return false;
    }
  }
}
