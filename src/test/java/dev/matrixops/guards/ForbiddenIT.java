package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import java.util.List;
import org.junit.jupiter.api.Test;

class ForbiddenIT extends TenantStory {
  @Test
  void afterAWithdrawalAResourceWritesNothingHoldsNothingAndCanBeDeleted() {
    Homeserver server = homeserver(NO_CHECKS + "\n" + grant("Ratelimit"));
    Resource bot = teamUser("team-bot", "{displayName: Team, deletionPolicy: Erase}").awaitSynced();
    Resource limit = teamLimit("team-bot", LIMIT).awaitSynced();
    Resource platform =
        user("team-bot", "{adopt: true, displayName: Platform}").awaitReason("Conflict");

    server.resource().patchSpec("tenants: null");

    bot.awaitReason("Forbidden");
    limit.awaitReason("Forbidden");
    platform.awaitSynced();
    server.proxy().down();
    bot.delete().awaitGone();
    limit.delete().awaitGone();
    assertThat(displayName("team-bot")).isEqualTo("Platform");
    assertThat(flags("team-bot")).isEmpty();
    assertThat(synapse().ratelimit(id("team-bot"))).isNotEmpty();
  }

  @Test
  void anOlderResourceThatIsForbiddenBlocksNobody() {
    homeserver(grant(""));
    byHand("team-admin", "admin: true");
    teamUser("staff", "").awaitReason("Forbidden");
    teamUser("team-admin", "").awaitReason("Forbidden");

    user("staff", "").awaitSynced();
    user("team-admin", "{adopt: true, locked: true}").awaitSynced();

    assertThat(flags("team-admin")).containsExactly("admin", "locked");
  }

  @Test
  void observeRevealsNothingOutsideTheGrant() {
    Homeserver server = homeserver(grant(""));
    String details =
        "{displayname: Private, threepids: [{medium: email, address:"
            + " 'private.%s.${ns}@example.org'}]}";
    List.of("staff", "team-bot", "team-admin")
        .forEach(name -> byHand(name, details.formatted(name)));
    byHand("team-admin", "admin: true");
    String peek = "{mode: Observe, displayName: Guess}";

    Resource existing = teamUser("staff", peek).awaitReason("Forbidden");
    Resource absent = teamUser("nobody", peek).awaitReason("Forbidden");
    Resource admin = teamUser("team-admin", peek).awaitReason("Forbidden");
    Resource addresses =
        teamUser("team-bot", "{mode: Observe, threepids: []}").awaitReason("Forbidden");

    assertThat(List.of(existing, absent, admin, addresses))
        .allSatisfy(
            resource ->
                assertThat(resource.json().toString() + resource.events())
                    .doesNotContainIgnoringCase("private"));
    assertThat(wording(absent)).isEqualTo(wording(existing)).isEqualTo(wording(admin));
    assertThat(server.proxy().calls(call -> call.path().endsWith(id("staff")))).isEmpty();
  }

  @Test
  void aWithdrawalTakesBackWhatObserveHadShown() {
    Homeserver server = homeserver(grant("Threepids"));
    byHand("team-bot", "threepids: [{medium: email, address: '${ns}-private@example.org'}]");
    Resource audit = teamUser("team-bot", "{mode: Observe, threepids: []}").awaitReason("Drifted");
    assertThat(audit.status().toString()).contains(email("private"));

    server.resource().patchSpec(grant(""));

    assertThat(audit.awaitReason("Forbidden").status().toString())
        .doesNotContain(email("private"), "lastDrift");
  }

  @Test
  void aTenantIsNotToldWhoHasAnAddressOrAnAccount() {
    homeserver(grant("Threepids"));
    String address = "threepids: [{medium: email, address: '${ns}-shared@example.org'}]";
    user("confidential", "userId: ${ns}-team-confidential\n" + address).awaitSynced();

    Resource bot = teamUser("team-bot", address).awaitReason("IdentityInUse");
    Resource rival = teamUser("team-confidential", "").awaitReason("Conflict");

    assertThat(bot.message()).contains("another account").doesNotContain("confidential");
    assertThat(rival.message()).contains("another namespace").doesNotContain("/confidential");
  }

  private static String wording(Resource resource) {
    return resource.message().replace(resource.name(), "");
  }
}
