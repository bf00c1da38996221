package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(AccountStory.CORE)
class IdentitiesIT extends AccountStory {
  private static final String ADDRESS =
      "threepids: [{medium: email, address: '${ns}-shared@example.org'}]";
  private static final String LINK = "externalIds: [{authProvider: oidc, externalId: '${ns}/a+b'}]";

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
}
