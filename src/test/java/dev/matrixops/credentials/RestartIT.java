package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import java.util.List;
import org.junit.jupiter.api.Test;

@OwnOperator
class RestartIT extends BotStory {
  @Test
  void sendsNothingAgainAndCatchesUpOnWhatWasDeletedMeanwhile() {
    Homeserver server = homeserver();
    Resource bot = bot(ON_DEVICE);
    Session device = mounted();
    user("leaky", "accessToken: {secretName: leaky}").awaitSynced();
    Session leaked = synapse().session(secret("leaky").get("accessToken"));
    operator().kill();
    secret("leaky").delete();
    server.proxy().forget();

    operator().start();

    Session fresh = synapse().session(secret("leaky").awaitChange("accessToken", leaked.token()));
    assertThat(fresh.works()).isTrue();
    assertThat(leaked.works()).isFalse();
    server.awaitFullChecks(bot, 1);
    assertThat(server.proxy().calls(SET_PASSWORD.or(LOGIN))).isEmpty();
    assertThat(mounted().token()).isEqualTo(device.token());

    // A new process has never heard of a homeserver that went in the same deletion.
    operator().kill();
    server.resource().delete().awaitGone();
    namespace().resource("MatrixUser", "leaky").delete();
    operator().start();
    awaitRevoked(List.of(fresh));
  }
}
