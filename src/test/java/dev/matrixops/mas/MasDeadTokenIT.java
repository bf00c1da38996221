package dev.matrixops.mas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import dev.matrixops.stack.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A token that is dead, or should be, stays dead, and the Secret does not keep it. */
class MasDeadTokenIT extends MasStory {
  private static final String ON_DEVICE = "accessToken: {secretName: token, deviceId: BOT}\n";

  @ParameterizedTest
  @ValueSource(strings = {"displayName: Same", "admin: true"})
  void aLeakedTokenDoesNotComeBackWithItsDevice(String change) {
    connect(NO_CHECKS);
    Resource bot = user("bot", ON_DEVICE).awaitSynced();
    Session leaked = mounted("token");
    assertSends(leaked);

    synapse()
        .server()
        .admin()
        .delete("/_synapse/admin/v2/users/" + id("bot") + "/devices/BOT")
        .orFail();
    bot.patchSpec(change).awaitSynced();

    assertSends(mounted("token"));
    assertThat(mas().accepts(leaked.token())).isFalse();
    assertThat(leaked.works()).isFalse();
  }

  @Test
  void replacesATokenWhoseSessionWasRegeneratedAndEndsTheOneFromThat() {
    connect();
    Resource bot = user("bot", ON_DEVICE).awaitSynced();
    Session old = mounted("token");
    old.uploadKeys().orFail();
    String session = sessions("personal", "bot").get(0).path("id").asText();
    String client = MasSetup.OPERATOR_CLIENT;
    Reply grant = mas().requestToken(client, mas().server().setup().clientSecret(client));

    Reply regenerated =
        new Http(mas().server().url(), grant.orFail().path("access_token").asText())
            .post(MasAdmin.API + "/personal-sessions/" + session + "/regenerate", Json.object());

    Session next = synapse().session(secret("token").awaitChange("accessToken", old.token()));
    bot.awaitSynced();
    assertSends(next);
    assertThat(next.hasKeys()).isTrue();
    assertThat(mas().accepts(MasAdmin.object(regenerated).path("access_token").asText())).isFalse();
  }

  @Test
  void keepsATokenThatWasTriedDuringALock() {
    Homeserver server = connect();
    Resource bot = user("bot", ON_DEVICE + "locked: true").awaitSynced();
    Session token = mounted("token");
    assertThat(token.works()).isFalse();
    server.awaitFullChecks(bot, 1);

    bot.patchSpec("locked: false").awaitSynced();

    assertThat(mounted("token").token()).isEqualTo(token.token());
    assertThat(mas().accepts(token.token())).isTrue();
  }

  @Test
  @OwnOperator
  void saysThatALockedBotsTokenStaysWhenItsHomeserverIsForgotten() {
    Homeserver server = connect();
    Resource bot = user("bot", ON_DEVICE + "locked: true").awaitSynced();
    server.resource().delete().awaitGone();
    operator().restart();

    bot.delete().awaitGone();

    assertThat(bot.awaitEvent("CleanupSkipped").message()).contains("may still be valid");
  }
}
