package dev.matrixops.stack.fakemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Loopback;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/** A request. {@code url} has no meaningful host. */
record Incoming(String method, HttpUrl url, String authorization, String userAgent, String body) {
  static Incoming read(HttpExchange exchange) throws IOException {
    return new Incoming(
        exchange.getRequestMethod(),
        HttpUrl.get("http://" + Loopback.HOST + exchange.getRequestURI()),
        Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), ""),
        exchange.getRequestHeaders().getFirst("User-Agent"),
        new String(exchange.getRequestBody().readAllBytes(), UTF_8));
  }

  /** Whether it fits a pattern such as "POST /users/{}/lock". */
  boolean fits(String pattern) {
    String regex = Pattern.quote(pattern).replace("{}", "\\E[^/]+\\Q");
    return (method + " " + url.encodedPath()).matches(regex);
  }

  /** The segment after the collection's name, in a path of the admin API. */
  String id() {
    return url.pathSegments().get(4);
  }

  String lastSegment() {
    return url.pathSegments().get(url.pathSize() - 1);
  }

  Optional<String> query(String name) {
    return Optional.ofNullable(url.queryParameter(name));
  }

  String form(String name) {
    return Objects.requireNonNullElse(
        url.newBuilder().encodedQuery(body).build().queryParameter(name), "");
  }

  String bearer() {
    return authorization.replaceFirst("^Bearer ", "");
  }

  JsonNode json() {
    return Json.parse(body);
  }

  /** A field that the body must have. */
  String text(String field) {
    if (!json().hasNonNull(field)) {
      throw new Refused(422, "missing field `" + field + "`");
    }
    return json().get(field).asText();
  }

  boolean flag(String field) {
    return json().path(field).asBoolean();
  }
}
