package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Ldif;
import dev.matrixops.stack.OpenLdap;
import org.junit.jupiter.api.Test;

/** Where the MatrixUser of a leaver is written, and that alone does not end the access. */
class LdapLeaversIT extends DirectoryStory {
  @Test
  void aLeaverWhoseAccountWasNeverAdoptedIsNamedAndNotDeactivatedOnAdoption() {
    homeserver();
    openLdap("leaver", "stayer");
    byHand("leaver", "displayname: From before");
    Resource corp = apply(ldapManifest("deactivateLeaversAfter: 1s")).awaitSynced();
    written("leaver").awaitReason("AdoptionRequired");

    ldap.apply(OpenLdap.disabled(localpart("leaver"), true));
    corp.awaitStatus(status -> status.path("leavers").asInt() == 1);
    corp.awaitPass().awaitPass().awaitPass();

    assertThat(written("leaver").json().path("spec").has("deactivateAfter")).isFalse();
    assertThat(corp.reason()).isEqualTo("Drifted");
    assertThat(corp.message()).contains(id("leaver"), "AdoptionRequired");

    corp.patchSpec("{template: {adopt: true}, deactivateLeaversAfter: 1h}");
    awaitLocked("leaver", true);
    corp.awaitSynced();
  }

  @Test
  void anAddressThatIsTakenFromAPersonGoesToTheNext() {
    homeserver();
    openLdap("first", "stayer");
    apply(ldapManifest("")).awaitSynced();
    written("first").awaitSynced();

    ldap.apply(Ldif.modify(dn("first"), "delete", "mail"));
    ldap.apply(OpenLdap.person(localpart("next"), "Next").replace(email("next"), email("first")));

    written("next").awaitSynced();
    assertThat(addresses("first")).isEmpty();
    assertThat(addresses("next")).containsExactly(email("first"));
  }
}
