package dev.matrixops.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.RequestBody;

/** One request. Its endpoint is a template, so that metrics and logs can name it without a user. */
public final class Call {
  private static final String KEY_QUERY = "/_matrix/client/v3/keys/query";
  private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration LENGTHY_TIMEOUT = Duration.ofMinutes(5);
  private static final long USUAL_REPLY_BYTES = 1 << 20;
  private static final long LARGE_REPLY_BYTES = 64 << 20;

  private final String method;
  private final String endpoint;
  private final List<String> arguments;
  private final Map<String, String> query = new LinkedHashMap<>();
  private final ObjectNode body = JsonNodeFactory.instance.objectNode();
  private final List<Sensitive> secrets = new ArrayList<>();
  private Optional<RequestBody> payload = Optional.empty();
  private String account = "";
  private List<Field> fields = List.of();
  private Duration timeout = USUAL_TIMEOUT;
  private Workload workload = Workload.ACCOUNTS;
  private boolean lengthy;
  private long maxReplyBytes = USUAL_REPLY_BYTES;

  private Call(String method, String endpoint, Object... arguments) {
    this.method = method;
    this.endpoint = endpoint;
    this.arguments = Stream.of(arguments).map(Object::toString).toList();
  }

  /** A read. Each {@code {placeholder}} of the endpoint takes the next argument. */
  public static Call get(String endpoint, Object... arguments) {
    return new Call("GET", endpoint, arguments);
  }

  public static Call write(String method, String endpoint, Object... arguments) {
    return new Call(method, endpoint, arguments);
  }

  /** The one read that is sent as a POST. */
  public static Call keyQuery() {
    return new Call("POST", KEY_QUERY);
  }

  /** Says, for the audit log, what a write changes. */
  public Call changing(Object whose, Field... what) {
    account = whose.toString();
    fields = List.of(what);
    return this;
  }

  public Call query(String name, Object value) {
    query.put(name, value.toString());
    return this;
  }

  public Call with(Consumer<ObjectNode> content) {
    content.accept(body);
    return this;
  }

  public Call withSecret(String name, Sensitive value) {
    body.put(name, value.reveal());
    return hiding(value);
  }

  /** Keeps a value out of error messages, both as it is and as JSON spells it. */
  public Call hiding(Sensitive value) {
    char[] escaped = JsonStringEncoder.getInstance().quoteAsString(value.reveal());
    secrets.add(new Sensitive(new String(escaped)));
    secrets.add(value);
    return this;
  }

  public Call within(Duration limit) {
    timeout = limit;
    return this;
  }

  public Call in(Workload sort) {
    workload = sort;
    return this;
  }

  /** For work that grows with the account's rooms, devices or uploads, and can take minutes. */
  public Call lengthy() {
    lengthy = true;
    return this;
  }

  /** For replies that grow with the server or the account. */
  public Call large() {
    maxReplyBytes = LARGE_REPLY_BYTES;
    return this;
  }

  /** No URL can carry these as a path segment: even percent-encoded, they navigate. */
  public static boolean fitsInPath(String argument) {
    return !argument.isEmpty() && !argument.equals(".") && !argument.equals("..");
  }

  HttpUrl url(HttpUrl base) {
    HttpUrl.Builder url = base.newBuilder();
    Iterator<String> next = arguments.iterator();
    for (String segment :
        endpoint.isEmpty() ? new String[0] : endpoint.substring(1).split("/", -1)) {
      String text = segment.startsWith("{") ? next.next() : segment;
      if (!fitsInPath(text)) {
        throw new IllegalArgumentException("\"" + text + "\" cannot be part of " + endpoint);
      }
      url.addPathSegment(text);
    }
    query.forEach(url::addQueryParameter);
    return url.build();
  }

  boolean isWrite() {
    return isWrite(method, endpoint);
  }

  public static boolean isWrite(String method, String endpoint) {
    return !method.equals("GET") && !endpoint.equals(KEY_QUERY);
  }

  public String endpoint() {
    return endpoint;
  }

  public String account() {
    return account;
  }

  public List<Field> fields() {
    return fields;
  }

  /** Sends these bytes in place of JSON. */
  public Call carrying(String mediaType, byte[] bytes) {
    payload = Optional.of(new SentOnce(mediaType, bytes));
    return this;
  }

  RequestBody payload() {
    return payload.orElseGet(
        () -> new SentOnce("application/json", body.toString().getBytes(UTF_8)));
  }

  public String method() {
    return method;
  }

  public ObjectNode body() {
    return body;
  }

  List<Sensitive> secrets() {
    return secrets;
  }

  Workload workload() {
    return workload;
  }

  boolean isLengthy() {
    return lengthy;
  }

  /** For a free slot, and again for a reply that has begun. */
  Duration timeout() {
    return timeout;
  }

  /** For all of the exchange. */
  Duration deadline() {
    return lengthy ? LENGTHY_TIMEOUT : timeout;
  }

  long maxReplyBytes() {
    return maxReplyBytes;
  }
}
