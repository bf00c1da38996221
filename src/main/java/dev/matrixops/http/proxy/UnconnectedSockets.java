package dev.matrixops.http.proxy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import javax.net.SocketFactory;

/** As much of a socket factory as OkHttp uses: it connects each socket by itself. */
final class UnconnectedSockets extends SocketFactory {
  interface Source {
    Socket open() throws IOException;
  }

  private final Source source;

  UnconnectedSockets(Source source) {
    this.source = source;
  }

  @Override
  public Socket createSocket() throws IOException {
    return source.open();
  }

  @Override
  public Socket createSocket(String host, int port) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress from, int fromPort) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress from, int fromPort) {
    throw new UnsupportedOperationException();
  }
}
