package dev.matrixops.stack;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class LoopbackTest {
  @Test
  void aPortIsStillFreeIfAProcessStartedWhileItWasTried() throws IOException {
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Void> starting =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                Io.get(() -> new ProcessBuilder("true").start().waitFor());
              }
            });
    int taken = 0;
    try {
      for (int round = 0; round < 3000; round++) {
        taken += canListen(Loopback.freePort()) ? 0 : 1;
      }
    } finally {
      done.set(true);
    }
    starting.join();

    assertThat(taken).isZero();
  }

  private static boolean canListen(int port) throws IOException {
    try (ServerSocket server = new ServerSocket(port, 1, InetAddress.getByName(Loopback.HOST))) {
      return server.isBound();
    } catch (BindException e) {
      return false;
    }
  }
}
