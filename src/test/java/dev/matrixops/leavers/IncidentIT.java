package dev.matrixops.leavers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A token or an account is compromised. */
class IncidentIT extends AccountStory {
  private static final String PAST = "logoutAt: '2026-01-01T00:00:00Z'";

  @Test
  @Tag(CORE)
  void aLogoutSparesOnlyTheResourcesOwnTokenAndHappensOnce() {
    Homeserver server = homeserver();
    Session older = synapse().register(localpart("bot"), "the bot's password");
    secret("password").putWatched("password", "the bot's password");
    Resource bot =
        user(
                "bot",
                "{adopt: true, password: {secretRef: {name: password, key: password}}, accessToken:"
                    + " {secretName: token, deviceId: BOT}}")
            .awaitSynced();
    Session own = synapse().session(secret("token").get("accessToken"));
    own.uploadKeys().orFail();

    bot.patchSpec(PAST).awaitSynced();

    assertThat(older.works()).isFalse();
    assertThat(own.hasKeys()).isTrue();
    Session later = synapse().login(id("bot"), "the bot's password");
    bot.patchSpec("displayName: Edited").awaitSynced();
    assertAtRest(server);
    assertThat(later.works()).isTrue();
    bot.patchSpec("logoutAt: '2026-01-02T00:00:00Z'").awaitSynced();
    assertThat(List.of(later.works(), own.works())).containsExactly(false, true);
  }

  @Test
  void aLogoutComesAtItsTimeAndBeforeAnUnlock() {
    homeserver(NO_CHECKS);
    Session stolen = synapse().register(localpart("ann"), "unknown to the operator");
    Session timed = synapse().register(localpart("bob"), "unknown to the operator");
    Resource ann = user("ann", "{adopt: true, locked: true}").awaitSynced();
    user("bob", "{adopt: true, logoutAt: '%s'}".formatted(Instant.now().plusSeconds(4)));

    ann.patchSpec("locked: false\n" + PAST).awaitSynced();

    assertThat(stolen.works()).isFalse();
    Wait.until("the timed logout", () -> !timed.works());
  }

  @Test
  void aLogoutEndsTheTokensThatARenewalHasReplaced() {
    homeserver();
    Resource bot = user("bot", "accessToken: {secretName: token, ttl: 1h}").awaitSynced();
    String first = secret("token").get("accessToken");
    bot.patchSpec("accessToken: {ttl: 2h}").awaitSynced();
    String second = secret("token").get("accessToken");
    assertThat(synapse().session(first).works()).isTrue();

    bot.patchSpec(PAST).awaitSynced();

    assertThat(Stream.of(first, second).map(token -> synapse().session(token).works()))
        .containsExactly(false, true);
  }

  @Test
  @OwnOperator
  void aKillDoesNotRepeatALogout() {
    Homeserver server = homeserver();
    Session stolen = synapse().register(localpart("ann"), "her password");
    Rule logout =
        server.proxy().once(Call.to("POST", "/logout/all"), Fault.after(operator()::kill));
    Resource ann = user("ann", "adopt: true\n" + PAST);
    logout.awaitDone();
    Session again = synapse().login(id("ann"), "her password");

    operator().start();

    ann.awaitSynced();
    assertThat(List.of(stolen.works(), again.works())).containsExactly(false, true);
  }

  @ParameterizedTest(name = "the reply to write {0} is lost")
  @ValueSource(ints = {0, 1, 2, 3, 4})
  void aRotationEndsTheOperatorsTokensAndPasswordAndKeepsItsRooms(int lost) {
    operator();
    Homeserver server =
        draftHomeserver("default").bootstrap("managedRooms: ['#${ns}-*']").awaitConnected();
    Map<String, String> leaked = secret("default-operator-admin").data();
    Session thief = synapse().session(leaked.get("accessToken"));
    Resource room = matrixRoom("ops", "").awaitSynced();
    user("bot", "accessToken: {secretName: token}").awaitSynced();
    String botToken = secret("token").get("accessToken");
    Session second = synapse().login(leaked.get("userId"), leaked.get("password"));
    if (lost > 0) {
      server.proxy().nth(lost, Call::isWrite, Fault.forwardThen(Fault.drop()));
    } else {
      thief
          .http()
          .put(
              "/_synapse/admin/v2/users/" + Http.segment(leaked.get("userId")),
              "{password: the thief's, logout_devices: false}")
          .orFail();
    }

    server.resource().annotate("matrixops.dev/rotate-credentials", "incident-1");

    server.resource().awaitStatus(status -> status.has("lastHandledRotation"));
    assertThat(List.of(thief, second, synapse().session(botToken))).noneMatch(Session::works);
    assertThat(Stream.of(leaked.get("password"), "the thief's"))
        .noneMatch(password -> synapse().acceptsPassword(leaked.get("userId"), password));
    assertThat(server.resource().status().path("adminUserId").asText())
        .isEqualTo(leaked.get("userId"));
    assertThat(synapse().session(secret("token").awaitChange("accessToken", botToken)).works())
        .isTrue();
    room.patchSpec("name: Still ours").awaitSynced();
    assertAtRest(server);
  }

  @Test
  void aRotationThatSynapseRefusesKeepsTheConnection() {
    useSharedSynapse(SynapseSetup.standard().withoutPasswords());
    operator();
    Homeserver server = draftHomeserver("default").bootstrap("").awaitConnected();
    Map<String, String> before = secret("default-operator-admin").data();

    server.resource().annotate("matrixops.dev/rotate-credentials", "incident-1").awaitPass();

    assertThat(server.resource().reason()).isEqualTo("Connected");
    assertThat(server.resource().awaitEvent("Unsupported").message())
        .contains("Nothing was rotated");
    assertThat(server.resource().events("CredentialsRotated")).isEmpty();
    assertThat(secret("default-operator-admin").data()).isEqualTo(before);
    user("ann", "locked: true").awaitSynced();
    assertAtRest(server);
  }
}
