package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag(AccountStory.CORE)
class DeactivationIT extends AccountStory {
  private static final String STAFF =
      """
      adopt: true
      displayName: Contractor
      threepids: [{medium: email, address: "${ns}-staff@example.org"}]
      """;

  @Test
  void deactivatesErasesAndBringsBackAnAccount() {
    Homeserver server = homeserver();
    Session person = synapse().register(localpart("staff"), "password");
    Resource staff = user("staff", STAFF).awaitSynced();

    staff.patchSpec("{deactivated: true, locked: true}").awaitSynced().awaitEvent("Deactivated");
    assertThat(flags("staff")).containsExactly("locked", "deactivated");
    assertThat(person.works()).isFalse();
    assertThat(displayName("staff")).isEqualTo("Contractor");

    staff.patchSpec("erased: true").awaitSynced();
    assertAtRest(server);
    assertThat(flags("staff")).containsExactly("locked", "deactivated", "erased");
    assertThat(displayName("staff")).isEmpty();
    assertThat(addresses("staff")).isEmpty();

    staff.patchSpec("{deactivated: false, erased: null}").awaitReason("AccountDeactivated");
    assertThat(staff.message()).contains("spec.erased: false");
    assertThat(server.proxy().writes()).isEmpty();

    staff.patchSpec("{erased: false, locked: false}").awaitSynced();
    assertThat(flags("staff")).isEmpty();
    assertThat(displayName("staff")).isEqualTo("Contractor");
    assertThat(addresses("staff")).containsExactly(email("staff"));
  }

  @Test
  void doesNotUndoAModeratorsDeactivationUnlessTheSpecSaysSo() {
    Homeserver server = homeserver();
    Resource staff = user("staff", "displayName: Contractor").awaitSynced();
    server.proxy().forget();

    synapse().deactivate(id("staff"), false);
    staff.awaitReason("AccountDeactivated");
    user("staff", STAFF).patchSpec("displayName: Renamed").awaitReason("AccountDeactivated");
    assertThat(server.proxy().writes()).isEmpty();

    staff.patchSpec("deactivated: false").awaitSynced();

    assertThat(flags("staff")).isEmpty();
    assertThat(displayName("staff")).isEqualTo("Renamed");
  }

  @Test
  void doesNotCreateAnAccountOnlyToDeactivateIt() {
    homeserver();

    user("gone", STAFF + "deactivated: true").awaitSynced();

    assertThat(synapse().exists(id("gone"))).isFalse();
  }
}
