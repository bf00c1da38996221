package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.SynapseSetup;
import dev.matrixops.stack.Wait;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MasIT extends AccountStory {
  private Homeserver server;

  @BeforeEach
  void delegateToMas() {
    useSharedSynapse(SynapseSetup.standard().withMas());
    server = homeserver();
    synapse().register(localpart("staff"), "");
  }

  @Test
  void keepsManagingWhatSynapseStillOwns() {
    assertThat(server.resource().status().path("authentication").asText()).isEqualTo("MAS");

    user(
            "staff",
            "{adopt: true, displayName: Lead, avatarUrl: 'mxc://example.org/a', userType: bot,"
                + " suspended: true}")
        .awaitSynced();
    ratelimit("staff", "{messagesPerSecond: 1, burstCount: 20}").awaitSynced();
    assertThat(flags("staff")).containsExactly("suspended");
    assertThat(account("staff").path("user_type").asText()).isEqualTo("bot");
    assertThat(synapse().ratelimit(id("staff")).path("burst_count").asInt()).isEqualTo(20);

    byHand("staff", "displayname: Meddled");

    Wait.untilAsserted(() -> assertThat(displayName("staff")).isEqualTo("Lead"));
    server.awaitSweeps(1);
    assertThat(server.resource().events("SweepFailed")).isEmpty();
  }

  @Test
  void reportsTheRestAsUnsupportedAndSendsNoneOfIt() {
    Resource staff =
        user(
            "staff",
            """
            adopt: true
            displayName: Lead
            admin: true
            threepids: [{medium: email, address: "${ns}-staff@example.org"}]
            externalIds: [{authProvider: oidc, externalId: "${ns}"}]
            shadowBanned: true
            locked: true
            password: {generate: {secretName: password}}
            accessToken: {secretName: token}
            devices: {maxIdle: 1s}
            """);

    assertThat(staff.awaitReason("Unsupported").message())
        .contains(
            "admin, threepids, externalIds, shadowBanned, locked, password, accessToken, devices");
    staff.patchSpec("{deactivated: true, erased: true}");
    assertThat(staff.awaitReason("Unsupported").message()).contains("deactivated, erased");

    assertThat(server.proxy().writes())
        .extracting(Call::json)
        .containsExactly(Json.of("displayname: Lead"));
    assertThat(secret("password").exists()).isFalse();
    assertThat(secret("token").exists()).isFalse();
  }

  @Test
  void createsNoAccountAndFollowsOnceMasHas() {
    Resource newcomer =
        user("newcomer", "{adopt: true, displayName: New}").awaitReason("Unsupported");
    assertThat(newcomer.message()).contains("Create it there");
    assertThat(server.proxy().writes()).isEmpty();

    synapse().register(localpart("newcomer"), "");

    newcomer.awaitSynced();
    assertThat(displayName("newcomer")).isEqualTo("New");
  }

  @Test
  void doesNotPretendToCarryOutADeletionPolicy() {
    Resource staff =
        user("staff", "{adopt: true, deletionPolicy: Deactivate}").awaitReason("Unsupported");

    assertThat(staff.delete().awaitReason("Unsupported").message())
        .contains("deletionPolicy: Retain");
    staff.patchSpec("deletionPolicy: Retain").awaitGone();

    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void tellsATokenWithoutTheAdminScope() {
    server.secret().put("token", synapse().register(localpart("plain"), "").token());

    assertThat(server.resource().awaitReason("Unauthorized").message())
        .contains("not a server admin");
  }
}
