package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import okio.ByteString;
import org.junit.jupiter.api.Test;

/** Its operator logs at trace level, and only about this story. */
@OwnOperator
class SecrecyIT extends BotStory {
  private static final String ECHO = "You sent";

  private final List<String> shown = new ArrayList<>();

  @Test
  void showsNoPasswordTokenOrSharedSecretEvenWhenTheServerRepeatsThem() {
    operator();
    String sharedSecret = synapse().server().registrationSecret();
    // JSON spells the first part differently; the rest is what must not be found.
    String password = UUID.randomUUID().toString();
    secret("supplied").putWatched("password", "\"\\" + password);
    Homeserver server = draftHomeserver("default");

    Rule register = echo(server, Call.to("POST", "/v1/register"), 403, sharedSecret);
    server.bootstrap("");
    awaitEcho(server.resource(), register).awaitReason("Connected");

    Rule setPassword = echo(server, SET_PASSWORD, 400, "");
    Resource bot = user("bot", MINTED + "password: {secretRef: {name: supplied, key: password}}");
    awaitEcho(bot, setPassword).awaitSynced();

    Rule logout = echo(server, Call.to("POST", "/logout"), 500, "");
    Session first = mounted();
    secret("token").delete();
    awaitEcho(bot, logout).awaitSynced();
    awaitSuccessor(first);

    Rule login = echo(server, LOGIN, 403, "");
    Resource device = user("device", GENERATED + "accessToken: {secretName: keys, deviceId: BOT}");
    awaitEcho(device, login).awaitSynced();

    look();
    List.of(bot, device).forEach(resource -> resource.delete().awaitGone());
    look();
    shown.add(operator().log());

    List<String> secrets = new ArrayList<>(seenOnTheWire(server));
    assertThat(secrets).hasSizeGreaterThanOrEqualTo(7);
    secrets.addAll(List.of(password, sharedSecret, secret("default-fingerprint-key").get("key")));
    List<String> lines = shown.stream().flatMap(String::lines).toList();
    for (String secret : secrets) {
      String encoded = ByteString.encodeUtf8(secret).base64();
      assertThat(lines.stream().filter(line -> line.contains(secret) || line.contains(encoded)))
          .isEmpty();
    }
  }

  private static Rule echo(Homeserver server, Predicate<Call> calls, int status, String more) {
    return server
        .proxy()
        .always(
            calls,
            exchange -> {
              Call call = exchange.call();
              // The password comes early, or shortening the text would be enough to hide it.
              String text =
                  String.join(
                      " ", ECHO, more, call.json().path("password").toString(), call.token());
              Fault.matrixError(status, "M_UNKNOWN", text).apply(exchange);
            });
  }

  private Resource awaitEcho(Resource resource, Rule echo) {
    resource.awaitStatus(status -> status.toString().contains(ECHO));
    look();
    echo.remove();
    return resource;
  }

  private void look() {
    Stream.of("MatrixHomeserver", "MatrixUser")
        .flatMap(kind -> namespace().all(kind).stream())
        .forEach(resource -> shown.add(resource.json().toString()));
    namespace().list("v1", "Event").forEach(event -> shown.add(event.toString()));
    namespace()
        .list("v1", "Secret")
        .forEach(secret -> shown.add(secret.path("metadata").toString()));
    shown.add(operator().get("/metrics").text());
  }

  private static List<String> seenOnTheWire(Homeserver server) {
    List<String> secrets = new ArrayList<>();
    for (Call call : server.proxy().writes()) {
      secrets.addAll(call.json().findValuesAsText("password"));
      call.fromSynapse()
          .ifPresent(reply -> secrets.addAll(reply.json().findValuesAsText("access_token")));
    }
    return secrets.stream().distinct().toList();
  }
}
