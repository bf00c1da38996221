package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GeneratedPasswordIT extends BotStory {
  @Test
  void storesThePasswordBeforeItIsSentAndKeepsItThroughFailures() {
    Homeserver server = homeserver();
    Rule held = server.proxy().once(SET_PASSWORD, Fault.hang());
    Resource bot = user("bot", GENERATED);
    held.awaitHits(1);
    Map<String, String> stored = secret("password").data();
    assertThat(stored).containsOnlyKeys("userId", "password").containsEntry("userId", id("bot"));
    assertThat(logsInWith(stored.get("password"))).isFalse();

    held.remove();
    bot.awaitSynced();

    assertThat(logsInWith(stored.get("password"))).isTrue();
    assertThat(secret("password").data()).isEqualTo(stored);
  }

  @Test
  void keepsThePasswordWhenItsSecretDropsOutOfTheWatch() {
    Homeserver server = homeserver();
    Resource bot = bot(GENERATED);
    String password = secret("password").get("password");

    // To a cache, this looks exactly like a deletion.
    secret("password").resource().label("matrixops.dev/watch", null);

    assertAtRest(server, bot);
    assertThat(secret("password").get("password")).isEqualTo(password);
    assertThat(logsInWith(password)).isTrue();
    assertThat(server.proxy().calls(SET_PASSWORD)).hasSize(1);
  }

  @Test
  void makesANewPasswordWhenItsSecretIsDeleted() {
    homeserver();
    bot(GENERATED);
    String old = secret("password").get("password");

    String fresh = secret("password").delete().awaitChange("password", old);

    Wait.until("the new password to work", () -> logsInWith(fresh));
    assertThat(logsInWith(old)).isFalse();
  }

  @Test
  void makesANewPasswordUnderANewName() {
    homeserver();
    Resource bot = bot(GENERATED);
    String old = secret("password").get("password");

    bot.patchSpec("password: {generate: {secretName: renamed}}").awaitSynced();

    assertThat(logsInWith(secret("renamed").get("password"))).isTrue();
    assertThat(logsInWith(old)).isFalse();
  }

  @Test
  void appliesAnEditedPasswordAndWaitsForARemovedOne() {
    homeserver();
    Resource bot = bot(GENERATED);

    secret("password").put("password", "chosen-by-hand");
    Wait.until("the edited password to work", () -> logsInWith("chosen-by-hand"));

    secret("password").resource().patch("data: {password: null}");
    bot.awaitReason("SecretNotFound");
    assertThat(logsInWith("chosen-by-hand")).isTrue();
  }
}
