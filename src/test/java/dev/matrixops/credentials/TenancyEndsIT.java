package dev.matrixops.credentials;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import java.util.List;
import org.junit.jupiter.api.Test;

class TenancyEndsIT extends BotStory {
  @Test
  void deletingTheBotsNamespaceRevokesItsTokens() {
    Namespace team = newNamespace("team");
    homeserver(grantTo(team));
    List<Session> tokens = twoLiveTokens(botIn(team));

    team.resource().delete().awaitGone();

    assertThat(tokens).noneMatch(Session::works);
  }

  @Test
  void deletingANamespaceThatHoldsTheHomeserverTooRevokesTheTokens() {
    homeserver();
    List<Session> tokens = twoLiveTokens(bot(GENERATED + MINTED));

    namespace().resource().delete().awaitGone();

    assertThat(tokens).noneMatch(Session::works);
  }

  @Test
  void withdrawingTheGrantRevokesTheTokens() {
    Namespace team = newNamespace("team");
    Homeserver server = homeserver(grantTo(team));
    Resource bot = botIn(team);
    List<Session> tokens = twoLiveTokens(bot);

    server.resource().patchSpec("tenants: null");

    bot.awaitReason("Forbidden");
    assertThat(tokens).noneMatch(Session::works);
    assertThat(team.secret("token").exists()).isFalse();
  }

  private static String grantTo(Namespace team) {
    return "tenants: [{namespaces: [" + team + "], localparts: ['${ns}-*']}]";
  }

  private static Resource botIn(Namespace team) {
    return team.user("bot", MINTED + "homeserverRef: {name: default, namespace: '${ns}'}")
        .awaitSynced();
  }
}
