package dev.matrixops.stack;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.Proxy;
import java.net.URLEncoder;
import java.time.Duration;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/**
 * JSON over HTTP to one server, with a bearer token unless that is empty. A body is whatever {@link
 * Json#of} takes. Any status is a {@link Reply}; only a broken connection throws.
 */
public record Http(String url, String token) {
  private static final MediaType JSON = MediaType.get("application/json");
  private static final OkHttpClient CLIENT =
      new OkHttpClient.Builder()
          .proxy(Proxy.NO_PROXY)
          .followRedirects(false)
          .readTimeout(Duration.ofMinutes(2))
          .build();

  public Http(String url) {
    this(url, "");
  }

  /** Makes any text, such as a user ID with a slash, one segment of a path. */
  public static String segment(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  public static Reply send(Request request) {
    return Io.get(
        () -> {
          try (Response response = CLIENT.newCall(request).execute()) {
            return new Reply(response.code(), response.headers(), response.body().byteString());
          }
        });
  }

  public Reply get(String path) {
    return send("GET", path, null);
  }

  public Reply put(String path, Object body) {
    return send("PUT", path, json(body));
  }

  public Reply post(String path, Object body) {
    return send("POST", path, json(body));
  }

  public Reply delete(String path) {
    return send("DELETE", path, null);
  }

  public Reply send(String method, String path, RequestBody body) {
    Request.Builder request = new Request.Builder().url(url + path).method(method, body);
    if (!token.isEmpty()) {
      request.header("Authorization", "Bearer " + token);
    }
    return send(request.build());
  }

  private static RequestBody json(Object body) {
    return RequestBody.create(Json.of(body).toString(), JSON);
  }

  @Override
  public String toString() {
    return url;
  }
}
