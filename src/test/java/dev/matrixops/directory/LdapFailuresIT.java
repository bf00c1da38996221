package dev.matrixops.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Ldif;
import dev.matrixops.stack.OpenLdap;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A read that fails, or that finds too little, takes nothing from anybody. */
class LdapFailuresIT extends DirectoryStory {
  private static final String[] ALL = {"a", "b", "c", "d"};

  private Homeserver server;
  private Resource corp;

  @BeforeEach
  void connect() {
    server = homeserver();
    openLdap(ALL);
    group("staff", ALL);
    corp = apply(ldapManifest("")).awaitSynced();
    Stream.of(ALL).forEach(name -> written(name).awaitSynced());
  }

  @Test
  void aServerThatIsDownOrCutsTheSearchShortSaysSo() {
    ldap.stop();
    expect("Unreachable", "the LDAP server");
    ldap.restart("sizelimit size.prtotal=2");
    expect("ReadIncomplete", "size limit");
    ldap.restart("access to attrs=entryUUID by * none");
    expect("ReadIncomplete", "No entry has an ID");
    ldap.restart("");
    corp.reconcileNow().awaitSynced();
    ldap.apply(
        "dn: ou=far,%s\nobjectClass: referral\nobjectClass: extensibleObject\nref: ldap://127.0.0.1:1/ou=far"
            .formatted(OpenLdap.PEOPLE));
    expect("ReadIncomplete", "another server");
  }

  @Test
  void aMistakeInTheSpecNamesItsField() {
    corp.patchSpec("ldap: {users: {base: 'ou=nobody,dc=example,dc=org'}}");
    expect("InvalidSpec", "spec.ldap.users.base");
    corp.patchSpec("ldap: {users: {base: '" + OpenLdap.PEOPLE + "', filter: '(uid=a'}}");
    expect("InvalidSpec", "spec.ldap.users.filter");
    corp.patchSpec("ldap: {users: {filter: '(uid=nobody)'}}");
    expect("ReadIncomplete", "lists nobody");
  }

  @Test
  void aFilterThatMatchesFewWaitsForApprovalWhileADisabledPersonDoesNot() {
    corp.patchSpec("ldap: {users: {filter: '(uid=${ns}-a)'}}");
    expect("RemovalHeld", "offboarding 3 people");
    assertThat(texts(corp.status().path("pending"))).contains("offboard " + id("b")).hasSize(3);

    ldap.apply(OpenLdap.disabled(localpart("a"), true));
    awaitLocked("a", true);
    assertUntouched(corp, "b", "c", "d");

    server.resource().annotate("matrixops.dev/approve-removals", "once");
    Stream.of(ALL).forEach(name -> awaitLocked(name, true));
  }

  @Test
  void anApprovalIsNotForADirectoryThatIsPaused() {
    corp.patchSpec("ldap: {users: {filter: '(uid=${ns}-a)'}}");
    corp.awaitReason("RemovalHeld").pause().awaitReason("Paused");

    server.resource().annotate("matrixops.dev/approve-removals", "for somebody else");
    server.resource().awaitStatus(status -> status.has("removalApprovals"));
    corp.resume().awaitPass().awaitPass();

    assertThat(written("b").json().path("spec").has("offboarded")).isFalse();
    corp.awaitReason("RemovalHeld");
    server.resource().annotate("matrixops.dev/approve-removals", "for these");
    awaitLocked("b", true);
  }

  @Test
  void anApprovalIsNotForAHoldThatAnOutageHides() {
    corp.patchSpec("ldap: {users: {filter: '(uid=${ns}-a)'}}").awaitReason("RemovalHeld");
    ldap.stop();
    corp.reconcileNow().awaitReason("Unreachable");

    server.resource().annotate("matrixops.dev/approve-removals", "for somebody else");
    server.resource().awaitStatus(status -> status.has("removalApprovals"));
    ldap.restart("");

    corp.reconcileNow().awaitReason("RemovalHeld").awaitPass();
    assertThat(written("b").json().path("spec").has("offboarded")).isFalse();
    server.resource().annotate("matrixops.dev/approve-removals", "for these");
    awaitLocked("b", true);
  }

  @Test
  void aLostRightToReadMembersOrADroppedSearchEmptiesNoGroup() {
    ldap.restart("access to attrs=member by * none");
    expect("RemovalHeld", "emptying 1 group");
    corp.patchSpec("ldap: {groups: null}").awaitReason("RemovalHeld").awaitPass();
    assertThat(texts(written("a").json().at("/spec/groups"))).containsExactly("staff");
  }

  @Test
  void aRotatedPasswordIsPickedUpAndShownNowhere() {
    String next = UUID.randomUUID().toString();
    ldap.apply(Ldif.modify(OpenLdap.READER, "replace", "userPassword", next));
    expect("Unauthorized", "spec.ldap.bindDn");
    String refused = corp.json().toString();

    secret("reader").put("secret", next);
    corp.awaitSynced();

    assertThat(refused + corp.json() + corp.events() + operator().log())
        .doesNotContain(next, ldap.readerPassword());
  }

  private void expect(String reason, String words) {
    corp.reconcileNow()
        .await(
            "say " + words,
            any ->
                corp.reason().equals(reason)
                    && corp.message()
                        .toLowerCase(Locale.ROOT)
                        .contains(words.toLowerCase(Locale.ROOT)));
    assertUntouched(corp, ALL);
  }
}
