package dev.matrixops.http.proxy;

import dev.matrixops.stack.Io;
import dev.matrixops.stack.Loopback;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ServerSocketFactory;
import okhttp3.HttpUrl;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import okio.BufferedSink;
import okio.BufferedSource;
import okio.ByteString;
import okio.Okio;

/**
 * A forwarding proxy on loopback that speaks HTTP, CONNECT and SOCKS5 on one port. It resolves no
 * name, and leads only to the loopback ports that {@link #publish} has named.
 */
final class ForwardingProxy implements AutoCloseable {
  private static final int SOCKS = 5;

  private final Map<String, Integer> ports = new ConcurrentHashMap<>();
  private final Queue<String> requests = new ConcurrentLinkedQueue<>();
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final ServerSocket listener;
  private volatile String credentials = "";

  private ForwardingProxy(ServerSocketFactory factory) {
    listener =
        Io.get(() -> factory.createServerSocket(0, 64, InetAddress.getByName(Loopback.HOST)));
    inBackground(this::accept);
  }

  static ForwardingProxy plain() {
    return new ForwardingProxy(ServerSocketFactory.getDefault());
  }

  static ForwardingProxy withTls(HeldCertificate certificate) {
    var identity = new HandshakeCertificates.Builder().heldCertificate(certificate).build();
    return new ForwardingProxy(identity.sslContext().getServerSocketFactory());
  }

  ForwardingProxy requiring(String user, String password) {
    credentials = user + ":" + password;
    return this;
  }

  /** Makes a loopback server known under a made-up host name, and returns its URL by that name. */
  String publish(String host, String loopbackUrl) {
    HttpUrl url = HttpUrl.get(loopbackUrl);
    ports.put(host + ":" + url.port(), url.port());
    return url.scheme() + "://" + host + ":" + url.port();
  }

  int port() {
    return listener.getLocalPort();
  }

  String address() {
    return Loopback.HOST + ":" + port();
  }

  /** What was asked for, such as "CONNECT kube.test", "SOCKS kube.test" or "PUT synapse.test". */
  List<String> requests() {
    return List.copyOf(requests);
  }

  @Override
  public void close() {
    Io.run(listener::close);
    sockets.forEach(socket -> Io.run(socket::close));
    threads.shutdown();
  }

  private void accept() throws IOException {
    while (true) {
      Socket client = listener.accept();
      sockets.add(client);
      inBackground(() -> serve(client));
    }
  }

  private void serve(Socket client) throws IOException {
    try (client;
        Socket server = new Socket(Proxy.NO_PROXY)) {
      BufferedSource in = Okio.buffer(Okio.source(client));
      BufferedSink out = Okio.buffer(Okio.sink(client));
      boolean tunnel =
          in.peek().readByte() == SOCKS ? socks(in, out, server) : http(in, out, client, server);
      if (tunnel) {
        passRepliesOn(server, client);
        in.inputStream().transferTo(server.getOutputStream());
      }
    }
  }

  /** Returns whether a tunnel is open. */
  private boolean http(BufferedSource in, BufferedSink out, Socket client, Socket server)
      throws IOException {
    while (true) {
      String[] line = in.readUtf8LineStrict().split(" ");
      List<String> headers = new ArrayList<>();
      for (String next = in.readUtf8LineStrict(); !next.isEmpty(); next = in.readUtf8LineStrict()) {
        headers.add(next);
      }
      boolean tunnel = line[0].equals("CONNECT");
      HttpUrl url = HttpUrl.get(tunnel ? "https://" + line[1] : line[1]);
      requests.add(line[0] + " " + url.host());
      String proof = "Proxy-Authorization: Basic " + ByteString.encodeUtf8(credentials).base64();
      if (!headers.remove(proof) && !credentials.isEmpty()) {
        return answer(out, 407);
      }
      if (!server.isConnected()) {
        if (!connect(server, url.host(), url.port())) {
          return answer(out, 403);
        }
        if (tunnel) {
          return answer(out, 200);
        }
        passRepliesOn(server, client);
      }
      forward(line[0], url, headers, in, server);
    }
  }

  private static void forward(
      String method, HttpUrl url, List<String> headers, BufferedSource in, Socket server)
      throws IOException {
    String query = url.encodedQuery() == null ? "" : "?" + url.encodedQuery();
    long length =
        headers.stream()
            .filter(header -> header.startsWith("Content-Length: "))
            .mapToLong(header -> Long.parseLong(header.split(" ")[1]))
            .sum();
    Okio.buffer(Okio.sink(server))
        .writeUtf8(method + " " + url.encodedPath() + query + " HTTP/1.1\r\n")
        .writeUtf8(String.join("\r\n", headers) + "\r\n\r\n")
        .write(in.readByteString(length))
        .flush();
  }

  private static boolean answer(BufferedSink out, int status) throws IOException {
    String rest = status == 200 ? "" : "Content-Length: 0\r\nConnection: close\r\n";
    out.writeUtf8("HTTP/1.1 " + status + " -\r\n" + rest + "\r\n").flush();
    return status == 200;
  }

  private boolean socks(BufferedSource in, BufferedSink out, Socket server) throws IOException {
    in.skip(1);
    byte method = (byte) (credentials.isEmpty() ? 0 : 2);
    boolean offered = counted(in).indexOf(new byte[] {method}) >= 0;
    out.writeByte(SOCKS).writeByte(offered ? method : 0xff).flush();
    if (!offered || (method == 2 && !logIn(in, out))) {
      return false;
    }
    in.skip(3);
    String host =
        switch (in.readByte()) {
          case 1 -> InetAddress.getByAddress(in.readByteArray(4)).getHostAddress();
          case 4 -> "[" + InetAddress.getByAddress(in.readByteArray(16)).getHostAddress() + "]";
          default -> counted(in).utf8();
        };
    requests.add("SOCKS " + host);
    boolean connected = connect(server, host, in.readShort() & 0xffff);
    out.write(new byte[] {SOCKS, (byte) (connected ? 0 : 2), 0, 1, 0, 0, 0, 0, 0, 0}).flush();
    return connected;
  }

  private boolean logIn(BufferedSource in, BufferedSink out) throws IOException {
    in.skip(1);
    boolean right = credentials.equals(counted(in).utf8() + ":" + counted(in).utf8());
    out.writeByte(1).writeByte(right ? 0 : 1).flush();
    return right;
  }

  private static ByteString counted(BufferedSource in) throws IOException {
    return in.readByteString(in.readByte() & 0xff);
  }

  private boolean connect(Socket server, String host, int port) throws IOException {
    Integer known = ports.get(host + ":" + port);
    if (known != null) {
      server.connect(new InetSocketAddress(Loopback.HOST, known));
    }
    return known != null;
  }

  private void passRepliesOn(Socket server, Socket client) {
    inBackground(
        () -> {
          try (client) {
            server.getInputStream().transferTo(client.getOutputStream());
          }
        });
  }

  /** The future swallows the exception with which every connection ends. */
  private void inBackground(Io.Action action) {
    threads.submit(() -> Io.run(action));
  }
}
