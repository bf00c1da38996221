package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Checkout;
import dev.matrixops.stack.Io;
import dev.matrixops.stack.Ldif;
import dev.matrixops.stack.OpenLdap;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** Joiners, movers and leavers in a real OpenLDAP. */
class LdapLifecycleIT extends DirectoryStory {
  @Test
  void aJoinerMovesLeavesAndComesBack() {
    Homeserver server = homeserver("{" + ROOMS + "}");
    openLdap("stayer");
    group("eng", "stayer");
    group("sales", "stayer");
    group("admins");
    RoomRecord eng = room("eng");
    RoomRecord sales = room("sales");
    Resource corp =
        apply(ldapManifest("{adminGroups: [admins], authProvider: oidc-corp}")).awaitSynced();

    hire("joiner");
    membership("add", "eng");
    membership("add", "admins");
    eng.awaitStanding(id("joiner"), "join 0");
    synapse().awaitAccount(id("joiner"), account -> account.path("admin").asBoolean());
    assertThat(displayName("joiner")).isEqualTo("Name of joiner");
    assertThat(addresses("joiner")).containsExactly(email("joiner"));
    assertThat(externalIds("joiner")).containsExactly(ldap.attribute(dn("joiner"), "entryUUID"));

    membership("add", "sales");
    membership("delete", "eng");
    membership("delete", "admins");
    sales.awaitStanding(id("joiner"), "join 0");
    eng.awaitStanding(id("joiner"), "leave 0");
    synapse().awaitAccount(id("joiner"), account -> !account.path("admin").asBoolean());

    byHand("joiner", "password: quince-ladder");
    Session session = synapse().login(id("joiner"), "quince-ladder");
    ldap.apply(OpenLdap.disabled(localpart("joiner"), true));
    Wait.until("the token to end", () -> !session.works());
    sales.awaitStanding(id("joiner"), "leave 0");
    corp.awaitStatus(
        status -> status.path("leavers").asInt() == 1 && status.path("people").asInt() == 1);

    ldap.apply(OpenLdap.disabled(localpart("joiner"), false));
    awaitLocked("joiner", false);
    sales.awaitStanding(id("joiner"), "join 0");
    assertThat(session.works()).isFalse();

    written("joiner").awaitSynced();
    server.awaitSweeps(2);
    long writes = directoryWrites();
    assertAtRest(server);
    assertThat(directoryWrites()).isEqualTo(writes);
  }

  @Test
  void aRenameKeepsTheAccountAndNobodyInheritsALeaversAccount() {
    homeserver();
    openLdap("before", "gone", "stayer");
    Resource corp = apply(ldapManifest("")).awaitSynced();
    written("gone").awaitSynced();

    ldap.apply(
        Ldif.rename(dn("before"), "uid=" + localpart("after"))
            + Ldif.modify(dn("after"), "replace", "cn", "New name")
            + Ldif.delete(dn("gone")));
    synapse()
        .awaitAccount(
            id("before"), account -> account.path("displayname").asText().equals("New name"));
    awaitLocked("gone", true);
    hire("gone");

    corp.awaitStatus(status -> status.path("skippedCount").asInt() == 1);
    assertThat(corp.status().at("/skipped/0").asText())
        .contains(dn("gone"), "another person's account");
    assertUntouched(corp, "before");
    assertThat(flags("gone")).contains("locked");
    assertThat(synapse().exists(id("after"))).isFalse();
  }

  @Test
  void nestedGroupsOfEveryClassCountAndACycleEnds() {
    homeserver();
    openLdap("inner", "unique", "posix");
    ldap.apply(
        OpenLdap.group("a", List.of(OpenLdap.groupDn("b"), OpenLdap.groupDn("c")))
            + OpenLdap.group(
                "b", List.of(OpenLdap.groupDn("a"), dn("inner").toUpperCase(Locale.ROOT)))
            + "dn: %s\nobjectClass: groupOfUniqueNames\nuniqueMember: %s#'01'B\n\n"
                .formatted(OpenLdap.groupDn("c"), dn("unique"))
            + "dn: %s\nobjectClass: posixGroup\ngidNumber: 1\nmemberUid: %s\n"
                .formatted(OpenLdap.groupDn("d"), localpart("posix")));

    apply(ldapManifest("")).awaitSynced();

    assertThat(List.of("inner", "unique", "posix"))
        .extracting(name -> texts(written(name).json().at("/spec/groups")))
        .containsExactly(List.of("a", "b"), List.of("a", "b", "c"), List.of("d"));
  }

  @Test
  void aWrittenMatrixUserWinsABadEntryHoldsUpNobodyAndDeletingTheDirectoryHarmsNobody() {
    homeserver();
    openLdap("own", "plain");
    ldap.apply("dn: cn=Nameless," + OpenLdap.PEOPLE + "\nobjectClass: inetOrgPerson\nsn: x");
    user("own", "displayName: By hand").awaitSynced();
    Resource corp = apply(ldapManifest("template: {deletionPolicy: Lock}")).awaitSynced();
    written("plain").awaitSynced();

    assertThat(texts(corp.status().path("skipped")))
        .satisfiesExactly(
            nameless -> assertThat(nameless).startsWith("cn=Nameless"),
            own -> assertThat(own).contains(dn("own"), "which wins"));
    assertThat(displayName("own")).isEqualTo("By hand");

    corp.delete().awaitGone();
    assertThat(written("plain").awaitPass().json().at("/metadata/ownerReferences")).isEmpty();
    assertThat(flags("plain")).isEmpty();
  }

  @Test
  void aLeaverIsDeactivatedOnlyOnceThatIsDue() {
    homeserver();
    openLdap("leaver", "stayer");
    Resource corp = apply(ldapManifest("deactivateLeaversAfter: 1h")).awaitSynced();
    written("leaver").awaitSynced();

    ldap.apply(Ldif.delete(dn("leaver")));
    awaitLocked("leaver", true);
    assertUntouched(corp, "stayer");
    assertThat(flags("leaver")).doesNotContain("deactivated");

    corp.patchSpec("deactivateLeaversAfter: 1s");
    synapse().awaitAccount(id("leaver"), account -> account.path("deactivated").asBoolean());
  }

  private long directoryWrites() {
    return namespace().operatorWrites().stream()
        .filter(write -> write.resource().matches("matrix(users|directories).*"))
        .count();
  }

  private RoomRecord room(String group) {
    return RoomRecord.of(
        synapse(), matrixRoom(group, "{unlisted: Remove, members: [{group: " + group + "}]}"));
  }

  private void membership(String operation, String group) {
    ldap.apply(Ldif.modify(OpenLdap.groupDn(group), operation, "member", dn("joiner")));
  }

  @Test
  void theExamplesAreAcceptedAndTheOneForLdapFindsItsPeople() {
    homeserver();
    openLdap("one");
    secret("ldap").put("password", ldap.readerPassword());
    for (String name : List.of("ldap", "active-directory", "keycloak")) {
      String example = Io.read(Checkout.file("examples/directory/" + name + ".yaml"));
      namespace()
          .kubectlApply(
              example
                  .replace("namespace: matrix", "namespace: ${ns}")
                  .replace("ldaps://ldap.example.org", ldap.url()))
          .orFail();
    }

    Resource corp = namespace().resource("MatrixDirectory", "corp").awaitReason("Drifted");

    assertThat(texts(corp.status().path("pending"))).containsExactly("create " + id("one"));
    namespace().resource("MatrixDirectory", "realm").awaitReason("SecretNotFound");
  }
}
