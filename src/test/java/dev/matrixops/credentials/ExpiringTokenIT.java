package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExpiringTokenIT extends BotStory {
  @Test
  void givesTheBotASecretWithWhichItCanSendAMessage() {
    Homeserver server = homeserver();
    Resource bot = bot(MINTED);

    Map<String, String> data = secret("token").data();
    assertThat(data).containsOnlyKeys("userId", "accessToken", "homeserverUrl", "expiresAt");
    Session session = new Session(new Http(data.get("homeserverUrl"), data.get("accessToken")));
    assertThat(session.userId()).isEqualTo(data.get("userId")).isEqualTo(id("bot"));
    assertThat(session.send(session.createRoom(), "Deployed").isOk()).isTrue();
    assertThat(Duration.between(Instant.now(), Instant.parse(data.get("expiresAt"))))
        .isBetween(Duration.ofHours(719), Duration.ofHours(720));
    assertThat(synapse().devices(id("bot"))).isEmpty();
    assertAtRest(server, bot);
    assertThat(server.proxy().calls(MINT)).hasSize(1);
  }

  @Test
  void replacesTheTokenBeforeItExpiresWithoutWaitingForACheck() {
    homeserver("drift: {fullCheckInterval: 1h}");
    bot("accessToken: {secretName: token, ttl: 15s}");
    Session first = mounted();

    Session second = awaitSuccessor(first);

    assertThat(first.works()).isTrue();
    assertThat(second.works()).isTrue();
    Wait.until("the first token to expire", () -> !first.works());
    assertThat(second.works()).isTrue();
  }

  @Test
  void replacesATokenThatSynapseNoLongerAccepts() {
    homeserver();
    bot(MINTED);
    Session first = mounted();

    first.logout();

    assertThat(awaitSuccessor(first).works()).isTrue();
  }

  @Test
  void mintsNothingBecauseOfALock() {
    Homeserver server = homeserver();
    Resource bot = bot(MINTED);
    Session token = mounted();

    bot.patchSpec("locked: true").awaitSynced();
    assertThat(token.whoami().errcode()).isEqualTo("M_USER_LOCKED");
    assertAtRest(server, bot);
    bot.patchSpec("locked: false").awaitSynced();

    assertThat(mounted().token()).isEqualTo(token.token());
    assertThat(server.proxy().calls(MINT)).hasSize(1);
  }

  @Test
  void publishesNoTokenThatIsDeadOnArrival() {
    Homeserver server = homeserver();
    // The same happens when Synapse's clock is ahead by more than the ttl.
    Rule stillborn =
        server
            .proxy()
            .always(
                MINT,
                exchange -> {
                  Reply reply = exchange.forward();
                  synapse().session(reply.json().path("access_token").asText()).logout();
                  exchange.send(reply);
                });

    Resource bot = user("bot", MINTED).awaitReason("Rejected");

    assertThat(bot.message()).contains("clock");
    assertThat(secret("token").exists()).isFalse();
    stillborn.remove();
    bot.awaitSynced();
    assertThat(mounted().works()).isTrue();
  }

  @Test
  void doesNotReportATokenAsLostWhenItsRequestWasTurnedAway() {
    Homeserver server = homeserver();
    server.proxy().once(MINT, Fault.rateLimited(Duration.ofMillis(100)));

    Resource bot = bot(MINTED);

    server.awaitFullChecks(bot, 0);
    assertThat(mounted().works()).isTrue();
    assertThat(bot.events("TokenUnaccounted")).isEmpty();
  }
}
