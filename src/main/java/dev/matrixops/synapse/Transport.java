package dev.matrixops.synapse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Sensitive;
import dev.matrixops.http.Call;
import dev.matrixops.http.Sender;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Sends calls to one Synapse with one token.
 *
 * @param fence runs right before each write, and throws to stop it
 */
record Transport(
    Endpoint endpoint,
    Optional<Sensitive> token,
    Consumer<Exchange> listener,
    Runnable fence,
    Optional<BooleanSupplier> impatient) {
  /** Reads a successful reply, from the opening brace on. */
  interface Reader<T> {
    T read(JsonParser reply) throws IOException;
  }

  JsonNode send(Call call) {
    return stream(call, JsonParser::readValueAsTree);
  }

  /** Like {@link #send}, but empty when Synapse itself says that there is no such thing. */
  Optional<JsonNode> find(Call call) {
    return find(call, JsonParser::readValueAsTree);
  }

  <T> Optional<T> find(Call call, Reader<T> reader) {
    try {
      return Optional.of(stream(call, reader));
    } catch (SynapseException e) {
      if (e.refused(404) && e.has("M_NOT_FOUND")) {
        return Optional.empty();
      }
      throw e;
    }
  }

  <T> T stream(Call call, Reader<T> reader) {
    return sender().json(call, (status, reply) -> reader.read(reply));
  }

  /** The HTTP status of a success, with its body. */
  Map.Entry<Integer, JsonNode> sendForStatus(Call call) {
    return sender()
        .json(call, (status, reply) -> Map.entry(status, reply.<JsonNode>readValueAsTree()));
  }

  byte[] download(Call call, int mostBytes) {
    return sender().bytes(call, mostBytes);
  }

  Sender sender() {
    return new Sender(
        endpoint.peer(),
        "Bearer",
        token,
        (call, status, took) ->
            listener.accept(
                new Exchange(
                    call.method(), call.endpoint(), call.account(), call.fields(), status, took)),
        fence,
        impatient);
  }
}
