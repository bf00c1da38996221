package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.fixture.Event;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.KubernetesWrite;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(AccountStory.CORE)
class DriftIT extends AccountStory {
  private static final String SPEC =
      """
      displayName: Support lead
      avatarUrl: mxc://example.org/declared
      userType: ""
      admin: false
      threepids: [{medium: email, address: "${ns}-staff@example.org"}]
      externalIds: [{authProvider: oidc, externalId: "${ns}-staff"}]
      shadowBanned: false
      locked: false
      suspended: false
      deactivated: false
      erased: false
      """;

  private static final List<String> MEDDLED =
      List.of(
          "displayName",
          "avatarUrl",
          "userType",
          "admin",
          "threepids",
          "externalIds",
          "shadowBanned",
          "locked",
          "suspended");

  @Test
  void enforceRepairsEveryFieldAndSaysWhich() {
    homeserver();
    Resource staff = user("staff", SPEC).awaitSynced();

    meddle();

    Wait.untilAsserted(() -> assertThat(said(staff, "DriftCorrected")).contains(MEDDLED));
    assertThat(flags("staff")).isEmpty();
    assertThat(displayName("staff")).isEqualTo("Support lead");
    assertThat(account("staff").path("avatar_url").asText())
        .isEqualTo("mxc://example.org/declared");
    assertThat(account("staff").path("user_type").isNull()).isTrue();
    assertThat(addresses("staff")).containsExactly(email("staff"));
    assertThat(externalIds("staff")).containsExactly(localpart("staff"));
    assertThat(staff.awaitSynced().status().at("/lastDrift/fields")).isNotEmpty();
  }

  @Test
  void enforceRepairsADeactivationInEitherDirection() {
    homeserver();
    Resource staff = user("staff", "deactivated: false").awaitSynced();

    synapse().deactivate(id("staff"), false);
    assertThat(staff.awaitEvent("DriftCorrected").message())
        .endsWith(": deactivated. Generation 1, by test. Changed deactivated: true -> false.");
    assertThat(flags("staff")).isEmpty();

    staff.patchSpec("{deactivated: true, erased: true}").awaitSynced();
    byHand("staff", "deactivated: false");
    Wait.untilAsserted(() -> assertThat(flags("staff")).containsExactly("deactivated", "erased"));
  }

  @Test
  void observeListsEveryFieldAndRepairsNone() {
    Homeserver server = homeserver();
    Resource staff = user("staff", SPEC).awaitSynced().patchSpec("mode: Observe").awaitSynced();
    server.proxy().forget();

    meddle();
    JsonNode drift = staff.awaitStatus(status -> drifted(status).equals(MEDDLED)).path("drift");
    assertThat(drift.get(0))
        .isEqualTo(Json.of("{field: displayName, desired: Support lead, actual: Meddled}"));
    assertThat(staff.reason()).isEqualTo("Drifted");
    assertThat(staff.awaitEvent("DriftDetected").type()).isEqualTo("Warning");

    synapse().deactivate(id("staff"), true);
    staff.awaitStatus(status -> drifted(status).containsAll(List.of("deactivated", "erased")));
    assertThat(server.proxy().writes()).isEmpty();

    staff.patchSpec("mode: Enforce").awaitSynced();
    assertThat(staff.status().has("drift")).isFalse();
    assertThat(flags("staff")).isEmpty();
  }

  @Test
  void agreementAndKnownDriftCostNoWriteToEitherSide() {
    Homeserver server = homeserver();
    Resource staff = user("staff", SPEC).awaitSynced();
    Resource limit = ratelimit("staff", "{messagesPerSecond: 1, burstCount: 20}").awaitSynced();
    Resource audit = user("audit", "{userId: '${ns}-staff', mode: Observe, suspended: true}");
    staff.awaitEvent("Created");
    limit.awaitEvent("Updated");
    audit.awaitEvent("DriftDetected");
    List<Resource> all = List.of(staff, limit, audit);
    List<List<Event>> events = all.stream().map(Resource::events).toList();
    List<KubernetesWrite> writes = writesAboutAccounts();
    server.proxy().forget();

    server.awaitFullChecks(limit, 1);
    server.awaitSweeps(2);

    assertThat(server.proxy().writes()).isEmpty();
    assertThat(writesAboutAccounts()).isEqualTo(writes);
    assertThat(all.stream().map(Resource::events).toList()).isEqualTo(events);
  }

  private void meddle() {
    byHand(
        "staff",
        """
        {displayname: Meddled, avatar_url: "", user_type: bot, admin: true, locked: true,
         threepids: [], external_ids: [{auth_provider: oidc, external_id: "${ns}-other"}]}
        """);
    synapse().shadowBan(id("staff"), true);
    synapse().suspend(id("staff"), true);
  }

  private static List<String> drifted(JsonNode status) {
    return status.path("drift").findValuesAsText("field");
  }

  /** The homeserver's status and Events follow the admins that other tests create. */
  private List<KubernetesWrite> writesAboutAccounts() {
    return namespace().operatorWrites().stream()
        .filter(write -> !write.resource().matches("events|matrixhomeservers/status"))
        .toList();
  }
}
