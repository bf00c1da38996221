package dev.matrixops.preview;

import static dev.matrixops.preview.Scene.homeserver;
import static dev.matrixops.preview.Scene.ratelimit;
import static dev.matrixops.preview.Scene.user;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class PreviewTest {
  private static final String A = "threepids: [{medium: email, address: a@example.org}]";
  private static final String B = "threepids: [{medium: email, address: b@example.org}]";
  private static final String LIMIT = "messagesPerSecond: 1, burstCount: 2";
  private static final String PASSWORD = "password: {generate: {secretName: p}}";

  @AutoClose private final Scene scene = new Scene();

  PreviewTest() throws IOException {}

  @Test
  void aRateLimitFollowsTheUserThatThePlanCreates() {
    assertThat(outline(scene.plan(ratelimit("a", LIMIT), user("a", ""), ratelimit("b", LIMIT))))
        .containsExactly(
            "a create", "a create messagesPerSecond burstCount", "b refuse UserNotFound");
  }

  @Test
  void withoutAClusterAResourceIsAssumedToOwnItsAccount() {
    Report report = scene.account("a", "").plan(user("a", "admin: true"));

    assertThat(outline(report)).containsExactly("a change admin");
    assertThat(report.asText(false))
        .contains("needs adopt: true", "which resource owns", "tenant rules are not known");
  }

  @Test
  void withAClusterItsStatusSaysWhoOwnsAnAccount() {
    scene.cluster("").holding(user("held", ""), "").holding(user("taken.old", ""), "");
    List.of("adopted", "foreign", "held", "taken").forEach(name -> scene.account(name, ""));

    Report report =
        scene.plan(
            user("adopted", "admin: true, adopt: true"),
            user("foreign", "admin: true"),
            user("held", "admin: true"),
            user("taken", ""));

    assertThat(outline(report))
        .containsExactly(
            "adopted adopt admin",
            "foreign refuse AdoptionRequired",
            "held change admin",
            "taken refuse Conflict");
    assertThat(report.caveats()).isEmpty();
  }

  @Test
  void takingUpAnAccountThatMatchesIsNoChange() {
    Report report = scene.cluster("").account("a", "").plan(user("a", "admin: false"));

    assertThat(outline(report)).containsExactly("a adopt");
    assertThat(report.hasChanges()).isFalse();
  }

  @Test
  void driftInObserveIsADifferenceButNoRefusal() {
    Report report = scene.account("a", "").plan(user("a", "admin: true, mode: Observe"));

    assertThat(report.asText(false))
        .contains("? drift @a:example.org", "admin stays false; the spec says true");
    assertThat(report.hasChanges()).isTrue();
    assertThat(report.hasRefusals()).isFalse();
  }

  @Test
  void aRestrictionIsShownBesideARefusal() {
    scene.account("a", A).account("b", "");

    assertThat(outline(scene.plan(user("b", "locked: true, adopt: true, " + A))))
        .containsExactly("b refuse IdentityInUse locked");
  }

  @Test
  void anAddressMayMoveButTwoMayNotSwap() {
    scene.account("a", A).account("b", B);

    assertThat(outline(scene.plan(user("c", B), user("b", A), user("a", "deactivated: true"))))
        .containsExactly("a change deactivated", "b change threepids", "c create threepids");
    assertThat(outline(scene.plan(user("a", "adopt: true, " + B), user("b", "adopt: true, " + A))))
        .containsExactly("a refuse IdentityInUse", "b refuse IdentityInUse");
  }

  @Test
  void twoManifestsMayNotClaimOneUserAddressOrExternalId() {
    String link = "externalIds: [{authProvider: oidc, externalId: x}]";

    assertThatThrownBy(
            () ->
                scene.plan(user("a", ""), user("a.2", "").replace("Id: a", "Id: '@a:example.org'")))
        .hasMessageStartingWith(
            "f:4: spec.userId: @a:example.org is also claimed by MatrixUser matrix/a at f:2");
    assertThatThrownBy(() -> scene.plan(user("a", A), user("b", A.replace("a@", "A@"))))
        .hasMessageStartingWith("f:4: spec.threepids: email:a@example.org is also claimed");
    assertThatThrownBy(() -> scene.plan(user("a", link), user("b", link)))
        .hasMessageStartingWith("f:4: spec.externalIds: oidc=x is also claimed");
    assertThat(outline(scene.plan(user("a", A), user("a.audit", "mode: Observe, " + A))))
        .containsExactly("a create threepids", "a.audit drift Drifted");
  }

  @Test
  void changingAnImmutableFieldIsAnError() {
    scene.cluster("").holding(user("a", ""), "");

    assertThatThrownBy(() -> scene.plan(user("a", "").replace("Id: a", "Id: b")))
        .hasMessageStartingWith("f:2: spec.userId: cannot be changed");
  }

  @Test
  void aHomeserverAmongTheFilesSuppliesTheRules() {
    String rules =
        "protectedLocalparts: [p], defaults: {mode: Observe}, tenants: [{namespaces: [team],"
            + " localparts: [t]}]";
    String ref = "mode: Enforce, homeserverRef: {namespace: matrix}";

    Report report =
        scene.plan(
            homeserver("default", "http://synapse", rules),
            user("o", ""),
            user("operator", ""),
            user("p", ""),
            user("team/t", ref),
            user("team/x", ref));

    assertThat(outline(report))
        .containsExactly(
            "o drift Drifted",
            "operator refuse Protected",
            "p refuse Protected",
            "t create",
            "x refuse Forbidden");
  }

  @Test
  void aTenantSelectorNeedsTheNamespacesLabels() {
    scene.cluster(
        "tenants: [{namespaceSelector: {matchLabels: {chat: 'yes'}}, localparts: ['*']}]");
    String tenant = user("team/a", "homeserverRef: {namespace: matrix}");

    assertThat(scene.plan(tenant).caveats()).singleElement().asString().contains("namespace team");
    assertThat(
            outline(
                scene.plan(tenant, "{apiVersion: v1, kind: Namespace, metadata: {name: team}}")))
        .containsExactly("a refuse Forbidden");
  }

  @Test
  void onlyResourcesOfThisServerArePlannedOrPruned() {
    scene
        .cluster("")
        .stored(homeserver("twin", "http://Synapse:80/", ""), "")
        .stored(homeserver("other", "http://other", ""), "");
    scene.holding(user("z", "homeserverRef: {name: other}"), "");

    Report report =
        scene.prune(
            user("a", "homeserverRef: {name: twin}"),
            user("b", "homeserverRef: {name: other}"),
            user("c", "homeserverRef: {name: typo}"));

    assertThat(outline(report))
        .containsExactly("a create", "b skip", "c refuse HomeserverNotFound");
  }

  @Test
  void withoutAClusterSeveralServersAreAmbiguous() {
    assertThatThrownBy(
            () -> scene.plan(homeserver("a", "http://a", ""), homeserver("b", "http://b", "")))
        .hasMessageContaining("several homeservers");
  }

  @Test
  void aPausedResourceChangesNothing() {
    String paused =
        user("a", "").replace("name: a", "name: a, annotations: {matrixops.dev/paused: 'true'}");

    assertThat(outline(scene.plan(paused))).containsExactly("a skip");
    assertThat(scene.cluster("").stored(paused, "").plan(user("a", "")).caveats())
        .singleElement()
        .asString()
        .contains("matrix/a is paused");
  }

  @Test
  void pruningRunsThePolicyOnlyOfAResourceThatHoldsItsAccount() {
    List.of("a", "b", "c").forEach(name -> scene.account(name, ""));
    scene
        .cluster("")
        .reply("v1/users/@a:example.org/media", "total: 3")
        .reply(
            "v1/users/@a:example.org/override_ratelimit",
            "{messages_per_second: 1, burst_count: 2}")
        .holding(user("a", "deletionPolicy: Erase, purgeMedia: true"), "")
        .holding(ratelimit("a", LIMIT), "")
        .holding(user("b", ""), "accessToken: {issuer: x}")
        .stored(user("c", "deletionPolicy: Erase"), "");

    assertThat(outline(scene.prune()))
        .containsExactly(
            "a delete deactivated erased purgeMedia",
            "a delete messagesPerSecond burstCount",
            "b delete accessToken",
            "c delete");
    assertThat(scene.prune().summary()).endsWith("4 to delete; 1 cannot be undone.");
    assertThat(scene.plan().entries()).isEmpty();
  }

  @Test
  void renamingAResourceHoldsTheOldOnesDeactivation() {
    scene.cluster("").account("a", "").holding(user("a.old", "deletionPolicy: Deactivate"), "");

    assertThat(outline(scene.prune(user("a.new", "adopt: true"))))
        .containsExactly("a.old refuse DeactivationHeld", "a.new refuse Conflict");
  }

  @Test
  void pointsOutANewDeletionPolicyOrModeThoughNothingIsWritten() {
    scene.cluster("").account("a", "").account("b", "");
    scene.holding(user("a", ""), "").holding(user("b", ""), "");

    Report report = scene.plan(user("a", "deletionPolicy: Erase"), user("b", "mode: Observe"));

    assertThat(report.caveats())
        .satisfiesExactly(
            first -> assertThat(first).contains("/a ", "erases", "cannot be undone"),
            second -> assertThat(second).contains("/b ", "Observe"));
  }

  @Test
  void deactivationsBeyondTheLimitAreHeldButStillLocked() {
    scene.cluster("deactivationLimit: 1").account("a", "").account("b", "");
    String leaver = "adopt: true, locked: true, deactivated: true";

    assertThat(outline(scene.plan(user("a", leaver), user("b", leaver))))
        .containsExactly("a adopt locked deactivated", "b refuse DeactivationHeld locked");
  }

  @Test
  void saysWhenAPasswordWillBeSetAndWhenThatCannotBeKnown() {
    scene.cluster("").account("b", "").account("c", "").holding(user("b", ""), "");
    scene.holding(user("c", PASSWORD), "passwordFingerprint: x");

    Report report =
        scene.plan(
            user("a", PASSWORD + ", accessToken: {secretName: t}"),
            user("b", PASSWORD),
            user("c", PASSWORD));

    assertThat(outline(report))
        .containsExactly("a create password accessToken", "b change password", "c none");
    assertThat(report.asText(false))
        .containsOnlyOnce("Not known: whether the password in Secret p");
  }

  /** Per resource: its name, the action, any reason, and the fields that would be written. */
  private static List<String> outline(Report report) {
    return report.entries().stream()
        .map(
            entry ->
                entry.subject().resource().getMetadata().getName()
                    + " "
                    + entry.action()
                    + entry.refusal().map(why -> " " + why.reason().text()).orElse("")
                    + entry.changes().stream()
                        .map(change -> " " + change.field())
                        .collect(Collectors.joining()))
        .toList();
  }
}
