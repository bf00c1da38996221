package dev.matrixops.http.proxy;

import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Interceptor;
import okhttp3.Response;

/** Tells the proxy's failures from the server's, which OkHttp reports alike. */
record Blame(ProxyUrl proxy) implements Interceptor {
  private static final Pattern NO_TUNNEL = Pattern.compile(".* for CONNECT: ([0-9]{3})");

  @Override
  public Response intercept(Chain chain) throws IOException {
    try {
      return chain.proceed(chain.request());
    } catch (ConnectException | NoRouteToHostException | UnknownHostException e) {
      // The proxy is the only host that this client resolves or dials.
      throw ProxyException.unreachable(proxy);
    } catch (IOException e) {
      Matcher refusal = NO_TUNNEL.matcher(String.valueOf(e.getMessage()));
      throw refusal.matches() ? ProxyException.noConnection(proxy, "HTTP " + refusal.group(1)) : e;
    }
  }
}
