package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(AccountStory.CORE)
class IdentitiesIT extends AccountStory {
  private static final String ADDRESS =
      "threepids: [{medium: email, address: '${ns}-shared@example.org'}]";
  private static final String LINK = "externalIds: [{authProvider: oidc, externalId: '${ns}/a+b'}]";

  private static final String TAKEN =
      "external_ids: [{auth_provider: oidc, external_id: '${ns}/a+b'}]";

  @Test
  void neverTakesAnAddressFromAnotherAccountButStillLocks() {
    homeserver();
    byHand("holder", ADDRESS);
    Resource staff = user("staff", "").awaitSynced();

    staff
        .patchSpec("locked: true\n" + ADDRESS.replace("shared", "SHARED"))
        .awaitReason("IdentityInUse");
    assertThat(staff.message()).contains(id("holder"));
    assertThat(addresses("holder")).containsExactly(email("shared"));
    assertThat(flags("staff")).containsExactly("locked");

    byHand("holder", "threepids: []");

    staff.awaitSynced();
    assertThat(addresses("staff")).containsExactly(email("shared"));
  }

  @Test
  void createsNoAccountWhileItsExternalIdIsInUseAndFollowsWhenItIsFreed() {
    homeserver(NO_CHECKS);
    Resource holder = user("holder", LINK).awaitSynced();

    Resource staff = user("staff", LINK).awaitReason("IdentityInUse");
    assertThat(synapse().exists(id("staff"))).isFalse();

    // Newer servers go on naming the old holder when the ID is looked up.
    holder.patchSpec("externalIds: []");

    staff.awaitSynced();
    assertThat(externalIds("staff")).containsExactly(namespace() + "/a+b");
    assertThat(externalIds("holder")).isEmpty();
  }

  @Test
  void twoResourcesWithOneAddressDoNotPassItBackAndForth() {
    List<Resource> both = List.of(user("one", ADDRESS), user("other", ADDRESS));

    Homeserver server = homeserver();

    Wait.untilAsserted(
        () ->
            assertThat(both)
                .extracting(Resource::reason)
                .containsExactlyInAnyOrder("Synced", "IdentityInUse"));
    assertThat(server.proxy().calls(call -> call.body().contains("threepids"))).hasSize(1);
    assertAtRest(server);
  }

  @Test
  void createsAPersonWithTwoWritesToSynapseAndThreeToTheStatus() {
    Homeserver server = homeserver(NO_CHECKS);

    Resource staff = user("staff", "displayName: Staff\n" + ADDRESS + "\n" + LINK).awaitSynced();

    assertThat(addresses("staff")).containsExactly(email("shared"));
    assertThat(externalIds("staff")).containsExactly(namespace() + "/a+b");
    assertThat(server.proxy().writes())
        .extracting(call -> call.json().properties().stream().map(Map.Entry::getKey).toList())
        .containsExactly(List.of("displayname"), List.of("threepids", "external_ids"));
    assertThat(staff.awaitEvent("Created").message()).contains("threepids", "externalIds");
    assertThat(namespace().operatorWrites())
        .filteredOn(write -> write.resource().startsWith("matrixusers"))
        .hasSize(3);
  }

  @Test
  void givesANewAccountItsAddressAndNamesTheLinkThatWasTakenAtTheLastMoment() {
    Homeserver server = homeserver(NO_CHECKS);
    server.proxy().once(Call.to("PUT", id("staff")), Fault.after(() -> byHand("holder", TAKEN)));

    Resource staff = user("staff", ADDRESS + "\n" + LINK).awaitReason("IdentityInUse");

    assertThat(staff.message()).contains("spec.externalIds");
    assertThat(staff.status().path("origin").asText()).isEqualTo("Created");
    assertThat(addresses("staff")).containsExactly(email("shared"));
    assertThat(externalIds("holder")).containsExactly(namespace() + "/a+b");
  }

  @Test
  void leavesTheListsOfSomebodyWhoTakesTheNameJustBeforeTheCreation() {
    Homeserver server = homeserver(NO_CHECKS);
    String theirs = "threepids: [{medium: email, address: '${ns}-theirs@example.org'}]";
    server.proxy().once(Call.to("PUT", id("staff")), Fault.before(() -> byHand("staff", theirs)));

    user("staff", ADDRESS + "\n" + LINK).awaitReason("AdoptionRequired");

    assertThat(addresses("staff")).containsExactly(email("theirs"));
    assertThat(externalIds("staff")).isEmpty();
  }
}
