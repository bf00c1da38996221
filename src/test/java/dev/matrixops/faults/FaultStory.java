package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Story;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** A story that ends by accounting for every credential. */
abstract class FaultStory extends Story {
  /** No sweep or full check comes to the rescue, so a lost wake-up fails the test. */
  static final String QUIET = "drift: {sweepInterval: 1h, fullCheckInterval: 1h}";

  static final String MINTED = "ttl: 720h";
  static final String ON_DEVICE = "deviceId: BOT";

  /** A MatrixUser with a generated password and a token of the given kind. */
  final Resource bot(String name, String tokenKind, String more) {
    String credentials =
        """
        displayName: Bot
        password: {generate: {secretName: %s-password}}
        accessToken: {secretName: %s-token, %s}
        """
            .formatted(name, name, tokenKind);
    return user(name, Json.merge(Json.of(credentials), Json.of(more)));
  }

  /** The account is still the resource's own, and both of its Secrets work. */
  final void assertWorks(Resource bot) {
    JsonNode stored = bot.awaitSynced().json();
    String userId = stored.at("/status/userId").asText();
    String password =
        secret(stored.at("/spec/password/generate/secretName").asText()).get("password");
    String token = secret(bot.name() + "-token").get("accessToken");

    assertThat(stored.at("/status/origin").asText()).as("origin of %s", bot).isEqualTo("Created");
    assertThat(synapse().acceptsPassword(userId, password)).as("password of %s", bot).isTrue();
    assertThat(synapse().session(token).userId()).isEqualTo(userId);
  }

  /** The tokens that Synapse accepts and no ledger lists. */
  final List<IssuedToken> strayTokens(Homeserver server) {
    Set<String> listed =
        namespace().list("v1", "Secret").stream()
            .flatMap(IssuedToken::inLedger)
            .collect(Collectors.toSet());
    return IssuedToken.seenBy(server.proxy()).stream()
        .filter(token -> !listed.contains(token.value()))
        .filter(token -> IssuedToken.isAlive(synapse(), token.value()))
        .toList();
  }

  final boolean flag(String name, String field) {
    return synapse().account(id(name)).path(field).asBoolean();
  }

  final String displayName(String name) {
    return synapse().account(id(name)).path("displayname").asText();
  }

  /** The operator's warnings and errors about this test's namespace. */
  final List<String> complaints() {
    return operator()
        .log()
        .lines()
        .filter(line -> line.contains(namespace().name()))
        .filter(line -> line.contains("WARN") || line.contains("ERROR"))
        .filter(line -> !line.contains("UnmanagedAdmin"))
        .toList();
  }

  final Predicate<Call> putOf(String name, String field) {
    return Call.to("PUT", id(name)).and(call -> call.json().has(field));
  }

  /** A request for a token of either kind. */
  final Predicate<Call> loginOf(String name) {
    return Call.to("POST", "/login").and(call -> (call.path() + call.body()).contains(id(name)));
  }
}
