package dev.matrixops.faults;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Reply;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import okio.ByteString;

/**
 * An access token that Synapse issued through the proxy, whether or not the operator received it.
 *
 * @param minted by login-as, rather than by a device's login
 */
public record IssuedToken(String userId, String value, boolean minted, Call call) {
  public static List<IssuedToken> seenBy(FaultProxy proxy) {
    return proxy.calls().stream().flatMap(call -> of(call).stream()).toList();
  }

  public static Optional<IssuedToken> of(Call call) {
    if (!call.isWrite() || !call.path().endsWith("/login")) {
      return Optional.empty();
    }
    boolean minted = call.path().startsWith("/_synapse/");
    String userId =
        minted
            ? call.path().replaceAll(".*/users/|/login$", "")
            : call.json().at("/identifier/user").asText();
    return call.fromSynapse()
        .filter(Reply::isOk)
        .map(reply -> reply.json().path("access_token").asText())
        .map(value -> new IssuedToken(userId, value, minted, call));
  }

  /** The tokens that a Secret lists, if it is a ledger. */
  public static Stream<String> inLedger(JsonNode secret) {
    return Json.parse(ByteString.decodeBase64(secret.at("/data/ledger").asText()).utf8())
        .path("tokens")
        .valueStream()
        .map(token -> token.path("value").asText());
  }

  /** A locked account's token counts as alive, since unlocking brings it back. */
  public static boolean isAlive(SynapseAdmin synapse, String token) {
    Reply reply = synapse.session(token).whoami();
    return reply.status() == 401
        ? reply.errcode().equals("M_USER_LOCKED")
        : reply.orFail().has("user_id");
  }

  /** Whether the proxy passed the token on. */
  public boolean wasDelivered() {
    return call.reply().filter(reply -> reply.text().contains(value)).isPresent();
  }

  @Override
  public String toString() {
    return (minted ? "a minted token of " : "a device's token of ") + userId;
  }
}
