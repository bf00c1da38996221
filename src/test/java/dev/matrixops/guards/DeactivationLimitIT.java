package dev.matrixops.guards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DeactivationLimitIT extends AccountStory {
  private static final String APPROVE = "matrixops.dev/approve-deactivations";
  private static final String HELD = "DeactivationHeld";

  @Test
  void letsExactlyTheLimitThroughWhenManyArriveAtOnce() {
    Homeserver server = homeserver("{deactivationLimit: 3, maxConcurrentRequests: 8}");
    List<Resource> staff = IntStream.range(0, 10).mapToObj(i -> user("staff" + i, "")).toList();
    staff.forEach(Resource::awaitSynced);

    server.resource().pause().awaitReason("Paused");
    staff.forEach(user -> user.patchSpec("deactivated: true").awaitReason("Paused"));
    server.resource().resume();

    Wait.untilAsserted(
        () -> assertThat(staff).extracting(Resource::reason).containsOnly("Synced", HELD));
    assertAtRest(server);
    assertThat(staff).filteredOn(user -> flags(user.name()).contains("deactivated")).hasSize(3);
  }

  @Test
  @OwnOperator
  void theCountAndTheHoldsSurviveARestart() {
    Homeserver server = homeserver("deactivationLimit: 1");
    Resource first = user("first", "").awaitSynced();
    Resource second = user("second", "").awaitSynced();
    Resource third = user("third", "").awaitSynced();
    first.patchSpec("deactivated: true").awaitSynced();
    second.patchSpec("deactivated: true").awaitReason(HELD);

    operator().kill();
    third.patchSpec("deactivated: true");
    server.resource().annotate(APPROVE, "while it was down");
    operator().start();

    second.awaitSynced();
    third.awaitReason(HELD);
    assertAtRest(server);
    assertThat(flags("second")).containsExactly("deactivated");
    assertThat(flags("third")).isEmpty();
  }

  @Test
  void anApprovalIsNotForWhatIsPaused() {
    Homeserver server = homeserver("deactivationLimit: 0");
    Resource bySpec = user("by-spec", "").awaitSynced();
    Resource byDeletion = user("by-deletion", "deletionPolicy: Erase").awaitSynced();
    List<Resource> both = List.of(bySpec.patchSpec("deactivated: true"), byDeletion.delete());
    both.forEach(user -> user.awaitReason(HELD).pause().awaitReason("Paused"));

    server.resource().annotate(APPROVE, "for somebody else");
    server.resource().patchSpec("deactivationLimit: 5").awaitReason("Connected");
    both.forEach(Resource::resume);
    server.awaitSweeps(4);

    assertThat(both).flatMap(user -> flags(user.name())).isEmpty();
    both.forEach(user -> user.awaitReason(HELD));
    server.resource().annotate(APPROVE, "for these");
    bySpec.awaitSynced();
    byDeletion.awaitGone();
  }

  @Test
  void anApprovalReleasesThoseHeldAtThatMomentAndNoLaterOnes() {
    Homeserver server = homeserver(NO_CHECKS + "\ndeactivationLimit: 0");
    Resource bySpec = user("by-spec", "").awaitSynced();
    Resource byDeletion = user("by-deletion", "deletionPolicy: Erase").awaitSynced();
    Resource later = user("later", "").awaitSynced();
    bySpec.patchSpec("{deactivated: true, locked: true}").awaitReason(HELD);
    byDeletion.delete().awaitReason(HELD);
    assertThat(bySpec.message()).contains(APPROVE, "revert the spec");
    assertThat(flags("by-spec")).containsExactly("locked");
    assertThat(flags("by-deletion")).isEmpty();

    server.resource().annotate(APPROVE, "1");

    bySpec.awaitSynced();
    byDeletion.awaitGone();
    assertThat(flags("by-spec")).containsExactly("locked", "deactivated");
    assertThat(flags("by-deletion")).containsExactly("deactivated", "erased");
    later.patchSpec("deactivated: true").awaitReason(HELD);
    bySpec.patchSpec("erased: true").awaitReason(HELD);
    assertThat(flags("later")).isEmpty();
    assertThat(flags("by-spec")).doesNotContain("erased");
  }

  @Test
  void nothingButANewValueApproves() {
    Homeserver server = homeserver("deactivationLimit: 0");
    server.resource().annotate(APPROVE, "old");
    Resource staff =
        user("staff", "").awaitSynced().patchSpec("deactivated: true").awaitReason(HELD);

    server.resource().annotate(APPROVE, null).patchSpec("deactivationLimit: 100");
    server.awaitSweeps(1);
    server.resource().annotate(APPROVE, "old");
    server.awaitSweeps(1);

    assertThat(staff.reason()).isEqualTo(HELD);
    assertThat(flags("staff")).isEmpty();
  }

  @Test
  void aBadCommitIsBackedOutWithNoAccountHarmed() {
    Homeserver server = homeserver("deactivationLimit: 0");
    Session editedSession = synapse().register(localpart("edited"), "password");
    Session prunedSession = synapse().register(localpart("pruned"), "password");
    String upload = prunedSession.upload("minutes");
    String prunedSpec = "{adopt: true, deletionPolicy: Erase, purgeMedia: true}";
    Resource edited = user("edited", "adopt: true").awaitSynced();
    Resource pruned = user("pruned", prunedSpec).awaitSynced();
    edited.patchSpec("{deactivated: true, erased: true, purgeMedia: true}").awaitReason(HELD);
    assertThat(pruned.delete().awaitReason(HELD).message()).contains("deletionPolicy: Retain");

    edited.patchSpec("{deactivated: null, erased: null}").awaitSynced();
    pruned.patchSpec("deletionPolicy: Retain").awaitGone();
    user("pruned", prunedSpec).awaitSynced();
    server.resource().annotate(APPROVE, "for something else");
    server.awaitSweeps(1);
    edited.patchSpec("deactivated: true").awaitReason(HELD);

    assertThat(server.proxy().writes()).isEmpty();
    assertThat(editedSession.works()).isTrue();
    assertThat(prunedSession.download(upload).text()).isEqualTo("minutes");
  }

  @Test
  void aBotThatWasHeldHasItsAddressAndAWorkingTokenAfterTheRevert() {
    homeserver("deactivationLimit: 0");
    Resource bot =
        user(
            "bot",
            "{accessToken: {secretName: token}, threepids: [{medium: email, address:"
                + " '${ns}-bot@example.org'}]}");
    bot.awaitSynced().patchSpec("deactivated: true").awaitReason(HELD);
    bot.patchSpec("deactivated: null").awaitSynced();

    assertThat(addresses("bot")).containsExactly(email("bot"));
    assertThat(synapse().session(secret("token").get("accessToken")).works()).isTrue();
  }
}
