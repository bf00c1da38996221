package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ProtectedIT extends AccountStory {
  private static final String TAKEOVER = "adopt: true\nlocked: true\ndeletionPolicy: Erase\n";
  private static final String LIMIT = "messagesPerSecond: 1\nburstCount: 2\n";

  @Test
  @Tag(CORE)
  void onlyARatelimitMayNameTheOperatorOrAnApplicationServiceUser() {
    Homeserver server = homeserver();

    for (String userId :
        List.of(server.admin().userId(), synapse().registerBridgeUser(localpart("puppet")))) {
      String named = "userId: '" + userId + "'";
      server.proxy().forget();

      user("target", TAKEOVER + named).awaitReason("Protected").delete().awaitGone();
      assertThat(server.proxy().writes()).isEmpty();

      Resource limit = ratelimit("target", LIMIT + named).awaitSynced();
      assertThat(synapse().ratelimit(userId).path("burst_count").asInt()).isEqualTo(2);
      limit.delete().awaitGone();
    }
  }

  @Test
  void theAccountOfAnotherHomeserverWithTheSameUrlIsProtectedToo() {
    Homeserver server = homeserver();
    Homeserver alias =
        draftHomeserver(namespace(), "alias", synapse(), server.proxy()).apply("").awaitConnected();

    user("alias-operator", TAKEOVER).awaitReason("Protected");

    assertThat(alias.admin().works()).isTrue();
  }

  @Test
  void theAccountOfAPausedHomeserverWithTheSameUrlStaysProtected() {
    Homeserver server = homeserver();
    Homeserver alias =
        draftHomeserver(namespace(), "alias", synapse(), server.proxy()).apply("").awaitConnected();
    alias.resource().pause().awaitReason("Paused");

    user("alias-operator", TAKEOVER).awaitReason("Protected");

    assertThat(alias.admin().works()).isTrue();
  }

  @Test
  void aProtectedLocalpartIsNeitherCreatedNorChangedNorLimited() {
    Homeserver server = homeserver("protectedLocalparts: ['${ns}-whatsapp-*', '${ns}-VIP?']");
    byHand("vip1", "");

    List<Resource> refused =
        List.of(user("whatsapp-1", ""), user("vip1", TAKEOVER), ratelimit("vip1", LIMIT));

    refused.forEach(
        resource ->
            assertThat(resource.awaitReason("Protected").message())
                .contains("protectedLocalparts"));
    refused.forEach(resource -> resource.delete().awaitGone());
    assertThat(server.proxy().writes()).isEmpty();
    user("vip12", "").awaitSynced();
  }

  @Test
  void theListAppliesAtOnceToAccountsThatAreManagedAlready() {
    Homeserver server = homeserver(NO_CHECKS);
    Resource kept = user("kept", "").awaitSynced();
    Resource deleted = user("deleted", "deletionPolicy: Erase").awaitSynced();

    server.resource().patchSpec("protectedLocalparts: ['${ns}-*']");
    kept.awaitReason("Protected").patchSpec("locked: true").awaitReason("Protected");
    deleted.delete().awaitGone();
    assertThat(flags("kept")).isEmpty();
    assertThat(flags("deleted")).isEmpty();

    server.resource().patchSpec("protectedLocalparts: null");
    kept.awaitSynced();
    assertThat(flags("kept")).containsExactly("locked");
  }
}
