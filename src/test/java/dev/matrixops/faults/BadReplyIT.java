package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.FaultProxy;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Synapse, or something in front of it, answers one request badly. */
class BadReplyIT extends FaultStory {
  static Stream<Named<Fault>> faults() {
    Fault limited = Fault.matrixError(429, "M_LIMIT_EXCEEDED", "Too Many Requests");
    return Stream.of(
        Named.of("a reply that is lost", Fault.forwardThen(Fault.drop())),
        Named.of("429 with a delay", Fault.rateLimited(Duration.ofMillis(300))),
        Named.of("429 without a delay", limited),
        Named.of("429 after the write was saved", new LateLimit()),
        Named.of("500", Fault.matrixError(500, "M_UNKNOWN", "Internal server error")),
        Named.of("504 after the write was saved", Fault.forwardThen(Fault.html(504))),
        Named.of("HTML with 200", Fault.html(200)),
        Named.of("HTML with 404", Fault.html(404)),
        Named.of("a truncated body", Fault.truncate()));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void createsAndDeletesAccountsWhicheverRequestMeets(Fault fault) {
    Homeserver server = homeserver(QUIET);
    FaultProxy proxy = server.proxy();
    List<Rule> rules =
        List.of(
            proxy.once(Call.to("GET", id("read")), fault),
            proxy.once(Call.to("PUT", id("create")), fault),
            proxy.once(putOf("password", "password"), fault),
            proxy.once(loginOf("mint"), fault),
            proxy.once(loginOf("login"), fault),
            proxy.once(Call.to("POST", "/logout"), fault),
            proxy.once(Call.to("POST", "/deactivate/" + id("read")), fault));
    List<Resource> bots =
        Stream.of("read", "create", "password", "mint", "login")
            .map(
                name ->
                    bot(name, name.equals("login") ? ON_DEVICE : MINTED, "deletionPolicy: Erase"))
            .toList();

    bots.forEach(this::assertWorks);
    bots.forEach(Resource::delete);
    bots.forEach(Resource::awaitGone);

    assertThat(rules).allMatch(rule -> rule.hits() == 1);
    assertThat(bots).allMatch(bot -> flag(bot.name(), "erased"));
    for (IssuedToken stray : strayTokens(server)) {
      assertThat(stray).matches(token -> token.minted() && !token.wasDelivered());
      namespace().resource("MatrixUser", "mint").awaitEvent("TokenUnaccounted");
    }
  }

  @Test
  void givesUpOnAReplyThatNeverEndsAndServesOthersMeanwhile() {
    Homeserver server = homeserver(QUIET);
    Rule endless = server.proxy().once(Call.to("PUT", id("slow")), Fault.neverEnd());
    Resource slow = bot("slow", MINTED, "");
    endless.awaitHits(1);

    user("other", "displayName: Other").awaitSynced();
    assertThat(slow.reason()).isEqualTo("Progressing");

    assertWorks(slow);
    assertThat(slow.awaitEvent("Unreachable").message()).contains("did not answer in time");
  }

  @Test
  void waitsAsLongAsSynapseAsks() {
    Homeserver server = homeserver();
    Duration delay = Duration.ofSeconds(4);
    server.proxy().once(Call.to("PUT", id("bot")), Fault.rateLimited(delay));

    Resource bot = user("bot", "displayName: Bot").awaitSynced();

    bot.awaitEvent("RateLimited");
    List<Call> puts = server.proxy().calls(Call.to("PUT", id("bot")));
    assertThat(puts).hasSize(2);
    assertThat(puts.get(1).time()).isAfter(puts.get(0).time().plus(delay));
  }

  @Test
  void waitsAsLongWithTheAddressesOfANewAccountThoughASweepSeesThatAccount() {
    Homeserver server = homeserver();
    Duration delay = Duration.ofSeconds(4);
    server.proxy().once(putOf("person", "threepids"), Fault.rateLimited(delay));

    user("person", "threepids: [{medium: email, address: '${ns}@example.org'}]").awaitSynced();

    List<Call> puts = server.proxy().calls(putOf("person", "threepids"));
    assertThat(puts).hasSize(2);
    assertThat(puts.get(1).time()).isAfter(puts.get(0).time().plus(delay));
  }

  @Test
  void sendsAProfileAgainThatWasSavedButLimitedBeforeTheRoomsHeardOfIt() {
    Homeserver server = homeserver();
    Resource bot = user("bot", "displayName: Bot").awaitSynced();
    server.proxy().forget();
    server.proxy().once(Call::isWrite, Fault.forwardThen(Fault.rateLimited(Duration.ZERO)));

    bot.patchSpec("displayName: Renamed").awaitSynced();

    assertThat(server.proxy().calls(putOf("bot", "displayname"))).hasSize(2);
    assertThat(bot.status().has("unfinished")).isFalse();
  }

  @Test
  void neverTakesAnHtml404ForAnAbsentAccount() {
    Homeserver server = homeserver(QUIET);
    synapse().putAccount(id("person"), "displayname: Person");
    server.proxy().times(2, Call.to("GET", id("person")), Fault.html(404));

    user("person", "displayName: Bot").awaitReason("AdoptionRequired");

    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void endsALoginWhoseReplyWasLostEvenIfTheDeviceIsNoLongerWanted() {
    Homeserver server = homeserver(QUIET);
    Map<String, Consumer<Resource>> changes =
        Map.of(
            "removed", bot -> bot.patchSpec("accessToken: null"),
            "switched", bot -> bot.patchSpec("accessToken: {deviceId: null}"),
            "moved", bot -> bot.patchSpec("accessToken: {deviceId: OTHER}"),
            "locked", bot -> bot.patchSpec("locked: true"),
            "deleted", Resource::delete);
    List<Rule> rules = new ArrayList<>();
    changes.forEach(
        (name, change) -> {
          Resource bot = namespace().resource("MatrixUser", name);
          rules.add(
              server.proxy().once(loginOf(name), Fault.forwardThen(any -> change.accept(bot))));
          bot(name, ON_DEVICE, "");
        });

    rules.forEach(Rule::awaitDone);
    namespace().resource("MatrixUser", "deleted").awaitGone();
    namespace().all("MatrixUser").forEach(Resource::awaitSynced);

    assertThat(strayTokens(server)).isEmpty();
  }
}
