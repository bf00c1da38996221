package dev.matrixops.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.matrixops.account.Sensitive;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import okhttp3.Request;
import okhttp3.Response;

/**
 * Sends a call once, and bounds the reply in time and size.
 *
 * @param scheme how the credential is presented, such as Bearer
 * @param fence runs right before each write, and throws to stop it
 * @param impatient present for a caller that has other work, and so does not queue behind overdue
 *     requests. It says when its own overdue request is to be abandoned, unless that is urgent.
 */
public record Sender(
    Peer peer,
    String scheme,
    Optional<Sensitive> credential,
    Listener listener,
    Runnable fence,
    Optional<BooleanSupplier> impatient) {
  private static final Duration BETWEEN_ASKS = Duration.ofMillis(250);
  private static final long ERROR_BYTES = 64 << 10;
  private static final ObjectMapper JSON =
      new ObjectMapper(
          JsonFactory.builder()
              .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxStringLength(1 << 20)
                      .maxNestingDepth(128)
                      .build())
              .build());

  public Sender(
      Peer peer, String scheme, Optional<Sensitive> credential, Listener listener, Runnable fence) {
    this(peer, scheme, credential, listener, fence, Optional.empty());
  }

  /** Hears of each request that was sent. {@code status} is empty when no reply came. */
  public interface Listener {
    void sent(Call call, OptionalInt status, Duration took);
  }

  /** Reads a successful reply, from the opening brace on. */
  public interface Reader<T> {
    T read(int status, JsonParser reply) throws IOException;
  }

  private interface BodyReader<T> {
    T read(int status, InputStream body) throws IOException;
  }

  /** For a reply that is a JSON object. One that says "no content" reads as an empty object. */
  public <T> T json(Call call, Reader<T> reader) {
    return exchange(
        call,
        (status, body) -> {
          try (JsonParser reply =
              status == 204 ? JSON.createParser("{}") : JSON.createParser(body)) {
            if (reply.nextToken() != JsonToken.START_OBJECT) {
              throw unexpectedReply();
            }
            return reader.read(status, reply);
          } catch (JsonProcessingException e) {
            throw unexpectedReply();
          }
        });
  }

  /** The reply, or only its start if it is longer than this. */
  public byte[] bytes(Call call, int most) {
    return exchange(call, (status, body) -> body.readNBytes(most));
  }

  /** Takes one slot for all requests of this work, so that none waits between two of them. */
  public <T> T together(Call first, Supplier<T> work) {
    return peer.slots.holding(first, impatient.isPresent(), Optional.empty(), work);
  }

  private RuntimeException unexpectedReply() {
    return peer.dialect.stranger("The reply is not what " + peer.dialect.name() + " sends");
  }

  private <T> T exchange(Call call, BodyReader<T> reader) {
    okhttp3.Call request = peer.http.newCall(request(call));
    request.timeout().timeout(call.deadline().toMillis(), TimeUnit.MILLISECONDS);
    List<Runnable> reports = new ArrayList<>();
    AtomicBoolean open = new AtomicBoolean(true);
    boolean dispensable = impatient.isPresent() && !call.isWrite() && !call.workload().urgent();
    try {
      return peer.slots.holding(
          call,
          impatient.isPresent(),
          dispensable ? Optional.of(() -> abandon(request, open)) : Optional.empty(),
          () -> {
            if (call.isWrite()) {
              fence.run();
            }
            return execute(
                call,
                request,
                open,
                reader,
                (sent, status, took) -> reports.add(() -> listener.sent(sent, status, took)));
          });
    } finally {
      // Afterwards, so that the server does not wait for a log line.
      reports.forEach(Runnable::run);
    }
  }

  private <T> T execute(
      Call call, okhttp3.Call request, AtomicBoolean open, BodyReader<T> reader, Listener done) {
    long start = System.nanoTime();
    OptionalInt status = OptionalInt.empty();
    if (impatient.isPresent() && !call.workload().urgent()) {
      watch(request, open, Workload.OVERDUE);
    }
    try (Response response = request.execute()) {
      status = OptionalInt.of(response.code());
      if (call.isLengthy()) {
        response
            .body()
            .source()
            .timeout()
            .deadline(call.timeout().toMillis(), TimeUnit.MILLISECONDS);
      }
      if (!response.isSuccessful()) {
        throw peer.dialect.refused(error(call, response));
      }
      return reader.read(
          response.code(),
          new BoundedInput(response.body().byteStream(), call.maxReplyBytes(), peer.dialect));
    } catch (IOException e) {
      throw open.get() ? Outages.of(e, peer.dialect) : peer.dialect.busy(call.workload());
    } finally {
      open.set(false);
      Duration took = Duration.ofNanos(System.nanoTime() - start);
      peer.slots.answered(status, took);
      done.sent(call, status, took);
    }
  }

  private void watch(okhttp3.Call request, AtomicBoolean open, Duration after) {
    CompletableFuture.delayedExecutor(after.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
        .execute(
            () -> {
              if (open.get() && !impatient.orElseThrow().getAsBoolean()) {
                watch(request, open, BETWEEN_ASKS);
              } else {
                abandon(request, open);
              }
            });
  }

  private static void abandon(okhttp3.Call request, AtomicBoolean open) {
    if (open.getAndSet(false)) {
      request.cancel();
    }
  }

  private Request request(Call call) {
    Request.Builder request =
        new Request.Builder()
            .url(call.url(peer.url))
            .header("User-Agent", "matrix-user-operator")
            .method(call.method(), call.method().equals("GET") ? null : call.payload());
    credential.ifPresent(secret -> request.header("Authorization", scheme + " " + secret.reveal()));
    return request.build();
  }

  private ErrorReply error(Call call, Response response) throws IOException {
    JsonNode body;
    try {
      body = JSON.readTree(response.peekBody(ERROR_BYTES).bytes());
    } catch (JsonProcessingException | CharConversionException e) {
      body = MissingNode.getInstance();
    }
    return new ErrorReply(
        response.code(),
        body,
        Optional.ofNullable(response.header("Retry-After"))
            .filter(text -> text.matches("[0-9]{1,9}"))
            .map(text -> Duration.ofSeconds(Long.parseLong(text))),
        Stream.concat(credential.stream(), call.secrets().stream()).toList());
  }
}
