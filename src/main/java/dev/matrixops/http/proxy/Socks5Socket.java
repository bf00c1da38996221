package dev.matrixops.http.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import okhttp3.OkHttpClient;
import okio.Buffer;

/**
 * A socket that connects by way of a SOCKS5 proxy (RFC 1928 and 1929). The JDK's own takes its
 * password from a setting of the whole process.
 */
final class Socks5Socket extends Socket {
  private static final int VERSION = 5;
  private static final int ANONYMOUS = 0;
  private static final int WITH_PASSWORD = 2;
  private static final int LOGIN_VERSION = 1;
  private static final int CONNECT = 1;
  private static final int IPV4 = 1;
  private static final int NAME = 3;
  private static final int IPV6 = 4;
  private static final int SUCCESS = 0;
  private static final int LONGEST_TEXT = 255;

  private final ProxyUrl proxy;

  private Socks5Socket(ProxyUrl proxy) {
    super(Proxy.NO_PROXY);
    this.proxy = proxy;
  }

  static void configure(OkHttpClient.Builder http, ProxyUrl proxy) {
    http.proxy(Proxy.NO_PROXY)
        // The proxy resolves the name. This address only carries it to connect(), and is not
        // dialled.
        .dns(host -> List.of(InetAddress.getByAddress(host, new byte[4])))
        .socketFactory(new UnconnectedSockets(() -> new Socks5Socket(proxy)));
  }

  @Override
  public void connect(SocketAddress server, int timeoutMillis) throws IOException {
    super.connect(new InetSocketAddress(proxy.host(), proxy.port()), timeoutMillis);
    int readTimeout = getSoTimeout();
    setSoTimeout(timeoutMillis);
    // Unbuffered, since whatever follows the last reply is the server's.
    DataInputStream replies = new DataInputStream(getInputStream());
    greet(replies);
    askFor((InetSocketAddress) server, replies);
    setSoTimeout(readTimeout);
  }

  private void greet(DataInputStream replies) throws IOException {
    byte[] methods =
        proxy.login().isPresent() ? new byte[] {ANONYMOUS, WITH_PASSWORD} : new byte[] {ANONYMOUS};
    send(new Buffer().writeByte(VERSION).writeByte(methods.length).write(methods));
    int method = answer(replies);
    if (method == ANONYMOUS) {
      return;
    }
    if (method != WITH_PASSWORD || proxy.login().isEmpty()) {
      throw ProxyException.loginRefused(proxy);
    }
    ProxyUrl.Login login = proxy.login().get();
    byte[] user = login.user().reveal().getBytes(UTF_8);
    byte[] password = login.password().reveal().getBytes(UTF_8);
    if (Math.max(user.length, password.length) > LONGEST_TEXT) {
      throw ProxyException.loginRefused(proxy);
    }
    Buffer request = new Buffer().writeByte(LOGIN_VERSION);
    send(request.writeByte(user.length).write(user).writeByte(password.length).write(password));
    replies.skipNBytes(1);
    if (replies.readUnsignedByte() != SUCCESS) {
      throw ProxyException.loginRefused(proxy);
    }
  }

  private void askFor(InetSocketAddress server, DataInputStream replies) throws IOException {
    Buffer request = new Buffer().writeByte(VERSION).writeByte(CONNECT).writeByte(0);
    Optional<InetAddress> address = IpAddresses.parse(server.getHostString());
    if (address.isPresent()) {
      request
          .writeByte(address.get() instanceof Inet4Address ? IPV4 : IPV6)
          .write(address.get().getAddress());
    } else {
      byte[] name = server.getHostString().getBytes(UTF_8);
      request.writeByte(NAME).writeByte(name.length).write(name);
    }
    send(request.writeShort(server.getPort()));
    int outcome = answer(replies);
    if (outcome != SUCCESS) {
      throw ProxyException.noConnection(proxy, "SOCKS reply " + outcome);
    }
    replies.skipNBytes(1);
    int boundAddress =
        switch (replies.readUnsignedByte()) {
          case IPV4 -> 4;
          case IPV6 -> 16;
          case NAME -> replies.readUnsignedByte();
          default -> throw ProxyException.notSocks(proxy);
        };
    replies.skipNBytes(boundAddress + Short.BYTES);
  }

  private int answer(DataInputStream replies) throws IOException {
    if (replies.read() != VERSION) {
      throw ProxyException.notSocks(proxy);
    }
    return replies.readUnsignedByte();
  }

  private void send(Buffer message) throws IOException {
    getOutputStream().write(message.readByteArray());
  }
}
