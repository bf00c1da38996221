package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AdoptionIT extends AccountStory {
  @Test
  @Tag(CORE)
  void changesSomebodyElsesAccountOnlyWhenToldToAdoptIt() {
    Homeserver server = homeserver();
    Session person = synapse().register(localpart("staff"), "their own password");

    Resource staff = user("staff", "displayName: Support lead").awaitReason("AdoptionRequired");
    assertThat(staff.message()).contains(id("staff"), "displayName", "spec.adopt: true");
    assertThat(server.proxy().writes()).isEmpty();

    staff.patchSpec("adopt: true").awaitSynced().awaitEvent("Adopted");

    assertThat(staff.status().path("origin").asText()).isEqualTo("Adopted");
    assertThat(displayName("staff")).isEqualTo("Support lead");
    assertThat(person.works()).isTrue();
    assertThat(synapse().acceptsPassword(id("staff"), "their own password")).isTrue();
  }

  @Test
  void takesUpAnAccountThatMatchesAlready() {
    Homeserver server = homeserver();
    byHand("staff", "displayname: Support lead");

    Resource staff = user("staff", "{displayName: Support lead, admin: false}").awaitSynced();

    assertThat(staff.status().path("origin").asText()).isEqualTo("Adopted");
    assertThat(server.proxy().writes()).isEmpty();
  }

  @Test
  void aMatchIsNotEnoughForAPasswordATokenOrADeletionPolicy() {
    Homeserver server = homeserver();
    byHand("staff", "");

    for (String spec :
        List.of(
            "password: {generate: {secretName: password}}",
            "accessToken: {secretName: token}",
            "deletionPolicy: Erase")) {
      user("staff", spec).awaitReason("AdoptionRequired");
    }
    namespace().resource("MatrixUser", "staff").delete().awaitGone();

    assertThat(server.proxy().writes()).isEmpty();
  }
}
