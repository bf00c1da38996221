package dev.matrixops.synapse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import mockwebserver3.MockResponse;
import mockwebserver3.MockWebServer;
import mockwebserver3.SocketEffect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SynapseTest {
  private static final UserId BOT = new UserId("bot", "example.org");
  private static final String ACCOUNT =
      "{\"name\": \"@bot:example.org\", \"admin\": 1, \"deactivated\": 0, \"displayname\": null,"
          + " \"threepids\": [], \"external_ids\": [], \"new_field\": {\"a\": []}}";

  private final MockWebServer server = new MockWebServer();
  private Synapse synapse;

  @BeforeEach
  void start() throws IOException {
    server.start(InetAddress.getLoopbackAddress(), 0);
    synapse =
        Synapse.at(
                new Endpoint(
                    "http://127.0.0.1:" + server.getPort() + "/prefix/", Optional.empty(), 1))
            .as(new Sensitive(" syt_token\n"));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void readsNumericFlagsAndIgnoresUnknownFields() {
    answer(200, ACCOUNT);
    Account account = synapse.accounts().find(BOT).orElseThrow();
    assertThat(account.is(Field.ADMIN)).isTrue();
    assertThat(account.is(Field.DEACTIVATED)).isFalse();
    assertThat(account.text(Field.DISPLAY_NAME)).isEmpty();
    assertThat(account.get(Field.SUSPENDED)).as("unknown, not false").isEmpty();
  }

  @Test
  void readsTheMembersOfAnAddressInAnyOrder() {
    answer(
        200,
        withAddresses(
            """
            [{"address": "a@example.org", "new": {"medium": "x"}, "medium": "email"},
             {"medium": "msisdn", "address": "447700900000", "added_at": 1}]
            """));

    assertThat(synapse.accounts().find(BOT).orElseThrow().identities(Field.THREEPIDS))
        .containsExactlyInAnyOrder(
            new Identity.Address("email", "a@example.org"),
            new Identity.Address("msisdn", "447700900000"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "{}", "[1]", "[{}, []]"})
  void addressesThatCannotBeReadAreNotTakenForNone(String addresses) {
    answer(200, withAddresses(addresses));

    assertThat(failureOf(() -> synapse.accounts().find(BOT)))
        .isInstanceOf(SynapseFailure.NotAdminApi.class);
  }

  @Test
  void anIdStaysOneSegmentUnderThePrefix() throws InterruptedException {
    answer(404, "{\"errcode\": \"M_NOT_FOUND\"}");
    assertThat(synapse.accounts().find(new UserId("../a+b?c#%2F", "example.org"))).isEmpty();
    var request = server.takeRequest();
    assertThat(request.getTarget())
        .isEqualTo("/prefix/_synapse/admin/v2/users/@..%2Fa+b%3Fc%23%252F:example.org");
    assertThat(request.getHeaders().get("Authorization")).isEqualTo("Bearer syt_token");
  }

  @Test
  void anExternalIdThatWouldNavigateIsNotLookedUp() {
    assertThat(synapse.accounts().holderOf(new Identity.ExternalId("oidc", ".."))).isEmpty();
    assertThat(server.getRequestCount()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          200 | <html>secret page</html>          | NotAdminApi
          200 | {}                                | NotAdminApi
          200 | {"name": "@bot:exam               | NotAdminApi
          302 | {"errcode": "M_NOT_FOUND"}        | NotAdminApi
          404 | <html>secret page</html>          | NotAdminApi
          404 | {"errcode": "M_UNRECOGNIZED"}     | Unsupported
          404 | {"errcode": "M_UNKNOWN"}          | Refused
          400 | {"errcode": "M_NOT_FOUND"}        | Refused
          401 | {"errcode": "M_UNKNOWN_TOKEN", "error": "bad syt_token"} | Unauthorized
          429 | {"errcode": "M_LIMIT_EXCEEDED"}   | RateLimited
          429 | secret page                       | RateLimited
          429 | {"errcode": "M_UNKNOWN"}          | Refused
          500 | {"errcode": "M_UNKNOWN"}          | Broken
          502 | <html>secret page</html>          | Unreachable
          """)
  void nothingElseMeansAbsentAndNothingElseIsQuoted(int status, String body, String kind) {
    server.enqueue(
        new MockResponse.Builder()
            .code(status)
            .body(body)
            .addHeader("Location", "/elsewhere")
            .build());
    SynapseFailure failure = failureOf(() -> synapse.accounts().find(BOT));
    assertThat(failure.getClass().getSimpleName()).isEqualTo(kind);
    assertThat(failure.message()).doesNotContain("secret page", "syt_token");
    assertThat(server.getRequestCount()).isOne();
  }

  @Test
  void quotesOnlyAShortAndPrintablePartOfAnError() {
    answer(400, "{\"errcode\": \"M_UNKNOWN\", \"error\": \"a\\nb" + "x".repeat(5000) + "\"}");
    assertThat(failureOf(() -> synapse.accounts().find(BOT)).message())
        .startsWith("M_UNKNOWN: a\\u000ab")
        .hasSize(200);
  }

  @Test
  void takesTheDelayFromTheBodyOrTheHeaderAndCapsIt() {
    answer(429, "{\"errcode\": \"M_LIMIT_EXCEEDED\", \"retry_after_ms\": 1500}");
    server.enqueue(new MockResponse.Builder().code(429).addHeader("Retry-After", "999999").build());
    assertThat(
            Stream.of(1, 2)
                .map(
                    any ->
                        ((SynapseFailure.RateLimited) failureOf(() -> synapse.accounts().find(BOT)))
                            .retryAfter()
                            .orElseThrow()))
        .containsExactly(Duration.ofMillis(1500), Duration.ofHours(1));
  }

  @Test
  void refusesAReplyThatIsTooLarge() {
    answer(200, " ".repeat(2 << 20) + ACCOUNT);
    assertThat(failureOf(() -> synapse.accounts().find(BOT)).message()).contains("larger");
  }

  @Test
  void neverResendsAWriteWhoseConnectionBroke() {
    answer(200, ACCOUNT);
    synapse.accounts().find(BOT);
    server.enqueue(
        new MockResponse.Builder()
            .onResponseStart(SocketEffect.ShutdownConnection.INSTANCE)
            .build());
    answer(200, "{\"access_token\": \"second\"}");

    assertThat(failureOf(() -> synapse.sessions().loginAs(BOT, Instant.EPOCH)))
        .isInstanceOf(SynapseFailure.Unreachable.class);
    assertThat(server.getRequestCount()).isEqualTo(2);
  }

  @Test
  void aFenceStopsWritesAndLetsReadsThrough() {
    Synapse fenced =
        synapse.fencedBy(
            () -> {
              throw new IllegalStateException("not the leader");
            });
    answer(200, ACCOUNT);
    assertThat(fenced.accounts().find(BOT)).isPresent();
    assertThatThrownBy(() -> fenced.accounts().deactivate(BOT, false)).hasMessage("not the leader");
    assertThat(server.getRequestCount()).isOne();
  }

  @Test
  void aListThatNeverAdvancesFails() {
    String page = "{\"users\": [" + ACCOUNT + "], \"next_token\": \"1\"}";
    answer(200, page);
    answer(200, page);
    assertThat(failureOf(() -> synapse.list().forEach(account -> {})))
        .isInstanceOf(SynapseFailure.NotAdminApi.class);
  }

  @Test
  void aMalformedTokenIsNeitherSentNorQuoted() {
    assertThat(failureOf(() -> synapse.as(new Sensitive("Bearer syt_token"))).message())
        .doesNotContain("syt_token")
        .contains("space");
  }

  private void answer(int status, String body) {
    server.enqueue(new MockResponse.Builder().code(status).body(body).build());
  }

  private static SynapseFailure failureOf(Runnable request) {
    return org.junit.jupiter.api.Assertions.assertThrows(SynapseException.class, request::run)
        .failure();
  }

  private static String withAddresses(String json) {
    return ACCOUNT.replace("\"threepids\": []", "\"threepids\": " + json);
  }
}
