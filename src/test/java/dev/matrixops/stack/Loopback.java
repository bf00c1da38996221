package dev.matrixops.stack;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;

/** The one address that every server here listens on. */
public final class Loopback {
  public static final String HOST = "127.0.0.1";

  private static final Set<Integer> HANDED_OUT = ConcurrentHashMap.newKeySet();

  static {
    // Without TCP_NODELAY each reply of the JDK's server waits 40 ms for an acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    // A connection should break only when a test says so.
    System.setProperty("sun.net.httpserver.idleInterval", "3600");
  }

  private Loopback() {}

  /**
   * A free port below the range that the kernel gives to outgoing connections, so that it is still
   * free when its server restarts.
   */
  public static int freePort() {
    while (true) {
      int port = ThreadLocalRandom.current().nextInt(10_000, 32_000);
      if (HANDED_OUT.add(port) && isFree(port)) {
        return port;
      }
    }
  }

  /** Whether a server listens there yet. */
  static boolean accepts(String host, int port) {
    try (Socket socket = new Socket(host, port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }

  public static String url(int port) {
    return "http://" + HOST + ":" + port;
  }

  /** A new self-signed certificate for this address. It is its own CA. */
  public static HeldCertificate certificate() {
    return new HeldCertificate.Builder().addSubjectAlternativeName(HOST).build();
  }

  public static HttpServer httpServer(int port) {
    return Io.get(() -> HttpServer.create(new InetSocketAddress(HOST, port), 512));
  }

  public static HttpServer httpsServer(int port, HeldCertificate certificate) {
    HttpsServer server = Io.get(() -> HttpsServer.create(new InetSocketAddress(HOST, port), 512));
    var identity = new HandshakeCertificates.Builder().heldCertificate(certificate).build();
    server.setHttpsConfigurator(new HttpsConfigurator(identity.sslContext()));
    return server;
  }

  /** Returns once the port refuses connections, which a starting process can delay. */
  public static void stop(HttpServer server) {
    int port = server.getAddress().getPort();
    server.stop(0);
    Wait.atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(1)).until(() -> isFree(port));
  }

  /**
   * Binds without listening. A process that starts at this moment holds a copy of the socket for a
   * while, and a copy that listened would keep the server out.
   */
  private static boolean isFree(int port) {
    try (Socket socket = new Socket()) {
      socket.setReuseAddress(true);
      socket.bind(new InetSocketAddress(HOST, port));
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
