package dev.matrixops.mas;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import org.junit.jupiter.api.Test;

/** After a failed request all resources wait for a handshake, which must not wait for a sweep. */
class MasHangingListIT extends MasStory {
  @Test
  void aLockThatFailsOnceLandsWhileAListInMasHangs() {
    Homeserver server = connect(NO_CHECKS);
    Resource ann = user("ann", "").awaitSynced();
    Rule fault =
        masProxy()
            .always(
                call ->
                    call.path().endsWith("/personal-sessions") && !call.query().contains("_user]"),
                Fault.hang());
    server.resource().reconcileNow();
    fault.awaitHits(1);
    masProxy().once(Call.to("POST", "/lock"), Fault.html(502));

    ann.patchSpec("locked: true");

    fault.awaitMeanwhile("the lock", () -> inMas("ann").hasNonNull("locked_at"));
  }
}
