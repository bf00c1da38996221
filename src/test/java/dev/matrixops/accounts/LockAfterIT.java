package dev.matrixops.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An account is locked on its last day, with no change in Git. */
class LockAfterIT extends AccountStory {
  @Test
  void locksAtTheTimeWithoutASweepAndDoesNotCallThatDrift() {
    homeserver("drift: {sweepInterval: 1h, fullCheckInterval: 24h}");
    Resource contractor =
        user("contractor", "{locked: false, lockAfter: '2999-01-01T00:00:00Z'}").awaitSynced();
    assertThat(flags("contractor")).isEmpty();
    Instant end = Instant.now().plusSeconds(3);

    contractor.patchSpec("lockAfter: '" + end + "'");

    assertThat(contractor.awaitEvent("Updated").message()).contains("locked");
    assertThat(Instant.now()).isAfter(end);
    assertThat(flags("contractor")).containsExactly("locked");
    assertThat(contractor.status().has("lastDrift")).isFalse();
  }

  @Test
  @OwnOperator
  void locksAtTheTimeAfterARestartWithoutASweepOrAFullCheck() {
    homeserver("drift: {sweepInterval: 1h, fullCheckInterval: 24h}");
    String lastDay = "lockAfter: '" + Instant.now().plusSeconds(20) + "'";
    List<Resource> contractors =
        List.of(user("swept", lastDay), user("checked", lastDay + "\nthreepids: []"));
    contractors.forEach(Resource::awaitSynced);

    operator().restart();

    for (Resource contractor : contractors) {
      contractor.awaitEvent("Updated");
      assertThat(flags(contractor.name())).containsExactly("locked");
    }
  }

  @Test
  void keepsTheLockUntilTheTimeIsMoved() {
    homeserver();
    Resource contractor =
        user("contractor", "{locked: false, lockAfter: '2020-01-01T00:00:00+02:00'}").awaitSynced();

    byHand("contractor", "locked: false");
    contractor.awaitEvent("DriftCorrected");
    assertThat(flags("contractor")).containsExactly("locked");

    contractor.patchSpec("lockAfter: '2999-01-01T00:00:00Z'").awaitSynced();
    assertThat(flags("contractor")).isEmpty();
  }

  @Test
  void setsNoDateForAStrangersAccount() {
    homeserver();
    byHand("stranger", "{}");

    assertThat(
            user("stranger", "lockAfter: '2999-01-01T00:00:00Z'")
                .awaitReason("AdoptionRequired")
                .message())
        .contains("lockAfter");
  }
}
