package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.stack.Wait;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DeletionIT extends AccountStory {
  @Test
  @Tag(CORE)
  void carriesOutEachOfTheFourPolicies() {
    homeserver();
    List<Resource> users =
        List.of(
            user("retained", ""),
            user("locked", "deletionPolicy: Lock"),
            user("deactivated", "deletionPolicy: Deactivate"),
            user("erased", "deletionPolicy: Erase"));
    users.forEach(Resource::awaitSynced);

    users.forEach(Resource::delete);
    users.forEach(Resource::awaitGone);

    assertThat(flags("retained")).isEmpty();
    assertThat(flags("locked")).containsExactly("locked");
    assertThat(flags("deactivated")).containsExactly("deactivated");
    assertThat(flags("erased")).containsExactly("deactivated", "erased");
  }

  @Test
  @OwnOperator
  void onlyAPolicyOtherThanRetainWaitsForAStoppedOperator() {
    homeserver();
    Resource retained = user("retained", "").awaitSynced();
    Resource relented = user("relented", "deletionPolicy: Lock").awaitSynced();
    Resource locked = user("locked", "deletionPolicy: Lock").awaitSynced();
    relented.patchSpec("deletionPolicy: Retain");
    Wait.until("the finalizer to go", () -> relented.finalizers().isEmpty());
    operator().kill();

    assertThat(retained.delete().exists()).isFalse();
    assertThat(relented.delete().exists()).isFalse();
    assertThat(locked.delete().exists()).isTrue();

    operator().start();
    locked.awaitGone();
    assertThat(flags("locked")).containsExactly("locked");
    assertThat(flags("relented")).isEmpty();
  }

  @Test
  void aPolicyWaitsForSynapseUnlessItIsSwitchedToRetain() {
    Homeserver server = homeserver();
    Resource patient = user("patient", "deletionPolicy: Lock").awaitSynced();
    Resource released = user("released", "deletionPolicy: Erase").awaitSynced();
    server.proxy().down();
    server.resource().awaitReason("Unreachable");

    patient.delete().awaitReason("HomeserverNotReady");
    released.delete().awaitReason("HomeserverNotReady");
    assertThat(released.message()).contains("spec.deletionPolicy: Retain");
    released.patchSpec("deletionPolicy: Retain").awaitGone();

    server.proxy().up();
    patient.awaitGone();
    assertThat(flags("patient")).containsExactly("locked");
    assertThat(flags("released")).isEmpty();
  }

  @Test
  void aResourceThatOnlyObservesLeavesTheAccountWhateverItsPolicy() {
    homeserver();
    Resource staff = user("staff", "deletionPolicy: Erase").awaitSynced();

    staff.patchSpec("mode: Observe").delete().awaitGone();

    assertThat(flags("staff")).isEmpty();
  }

  @Test
  void aNamespaceGoesAlthoughItsHomeserverWentFirst() {
    Homeserver server = homeserver();
    Resource staff = user("staff", "deletionPolicy: Deactivate").awaitSynced();
    ratelimit("staff", "{messagesPerSecond: 1, burstCount: 2}").awaitSynced();
    server.resource().delete();
    staff.awaitReason("HomeserverNotFound");

    namespace().resource().delete().awaitGone();

    assertThat(flags("staff")).isEmpty();
    assertThat(operator().log().lines())
        .anyMatch(
            line ->
                line.contains("WARN") && line.contains(localpart("staff") + " is left as it is"));
  }

  @Test
  void aNamespaceGoesWithItsHomeserverAndTokenInIt() {
    homeserver();
    user("staff", "deletionPolicy: Lock").awaitSynced();
    ratelimit("staff", "{messagesPerSecond: 1, burstCount: 2}").awaitSynced();

    namespace().resource().delete().awaitGone();

    // Kubernetes empties a namespace in no fixed order, so either outcome is right.
    boolean warned = operator().log().contains(localpart("staff") + " is left as it is");
    assertThat(warned || flags("staff").contains("locked")).isTrue();
  }
}
