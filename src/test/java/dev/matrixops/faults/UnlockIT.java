package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import org.junit.jupiter.api.Test;

/** An unlock does not bring back the access that the same commit takes away. */
class UnlockIT extends FaultStory {
  private static final Fault BROKEN = Fault.matrixError(500, "M_UNKNOWN", "Internal server error");

  @Test
  void waitsForATokenThatCannotBeRevokedYet() {
    Homeserver server = homeserver(QUIET);
    Resource bot = bot("bot", ON_DEVICE, "{}").awaitSynced();
    Session leaked = synapse().session(secret("bot-token").get("accessToken"));
    bot.patchSpec("locked: true").awaitSynced();
    server.proxy().always(Call.to("POST", "/logout"), BROKEN);

    bot.patchSpec("{locked: false, accessToken: null}").awaitReason("Unreachable");

    assertThat(leaked.works()).isFalse();
    server.proxy().heal();
    bot.awaitSynced();
    assertThat(flag("bot", "locked")).isFalse();
    assertThat(leaked.works()).isFalse();
  }

  @Test
  void aSuspensionStaysWhileTheNewPasswordIsRefused() {
    Homeserver server = homeserver(QUIET);
    Resource ann = user("ann", "suspended: true").awaitSynced();
    server.proxy().always(putOf("ann", "password"), BROKEN);

    ann.patchSpec("{suspended: false, password: {generate: {secretName: password}}}")
        .awaitReason("Unreachable");

    assertThat(flag("ann", "suspended")).isTrue();
  }

  @Test
  void aDeletionLocksWhileItsRevocationHangs() {
    Homeserver server = homeserver(QUIET);
    Resource bot =
        user("bot", "{deletionPolicy: Lock, accessToken: {secretName: token}}").awaitSynced();
    Rule revocation = server.proxy().always(Call.to("POST", "/logout"), Fault.hang());

    bot.delete();

    revocation.awaitHits(1);
    assertThat(flag("bot", "locked")).isTrue();
  }

  @Test
  void waitsForADemotionThatFails() {
    Homeserver server = homeserver(QUIET);
    Resource boss = user("boss", "{admin: true, locked: true}").awaitSynced();
    server.proxy().always(putOf("boss", "admin"), BROKEN);

    boss.patchSpec("{admin: false, locked: false}").awaitReason("Unreachable");

    assertThat(flag("boss", "locked")).isTrue();
    server.proxy().heal();
    boss.awaitSynced();
    assertThat(flag("boss", "admin")).isFalse();
    assertThat(flag("boss", "locked")).isFalse();
  }
}
