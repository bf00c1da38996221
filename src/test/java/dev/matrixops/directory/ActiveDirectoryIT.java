package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Ldif;
import dev.matrixops.stack.Samba;
import org.junit.jupiter.api.Test;

/** Samba as an Active Directory, read from the top of its domain with the default attributes. */
class ActiveDirectoryIT extends DirectoryStory {
  private static final String USERS = "CN=Users," + Samba.DOMAIN;

  @Test
  void followsAPersonByTheBinaryIdAndOffboardsWhoIsDisabled() {
    assumeTrue(Samba.canRun(), "Samba needs root on Debian");
    Samba samba = closeAfterwards(Samba.start());
    String person = "CN=Sample One," + USERS;
    samba.apply(
        """
        dn: %1$s
        objectClass: user
        sAMAccountName: %2$s
        displayName: Sample One
        userAccountControl: 544

        dn: CN=eng,%3$s
        objectClass: group
        member: %1$s

        dn: CN=staff,%3$s
        objectClass: group
        member: CN=eng,%3$s
        """
            .formatted(person, localpart("one"), USERS));
    homeserver();
    secret("reader").put("secret", samba.password()).put("ca", samba.caPem());
    String source =
        """
        ldap: {url: '%s', bindDn: '%s', passwordSecretRef: {name: reader, key: secret},
               users: {base: '%3$s', filter: '(&(objectClass=user)(displayName=*))'}, groups: {base: '%3$s'}}
        """
            .formatted(samba.url("ldap"), Samba.ADMIN, Samba.DOMAIN);

    Resource corp = apply(manifest(source, "authProvider: oidc-corp")).awaitReason("Unauthorized");
    assertThat(corp.message()).contains("demands TLS");

    corp.patchSpec("{caSecretRef: {name: reader, key: ca}, ldap: {startTls: true}}").awaitSynced();
    written("one").awaitSynced();
    assertThat(texts(written("one").json().at("/spec/groups"))).containsExactly("eng", "staff");
    assertThat(samba.tool("user", "show", localpart("one")))
        .contains("objectGUID: " + externalIds("one").get(0));

    samba.apply(
        Ldif.modify(person, "replace", "sAMAccountName", localpart("two"))
            + Ldif.modify(person, "replace", "displayName", "Sample Two"));
    synapse()
        .awaitAccount(
            id("one"), account -> account.path("displayname").asText().equals("Sample Two"));

    samba.tool("user", "disable", localpart("two"));
    awaitLocked("one", true);
    assertThat(synapse().exists(id("two"))).isFalse();
  }
}
