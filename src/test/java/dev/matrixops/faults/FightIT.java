package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import org.junit.jupiter.api.Test;

/** Another writer keeps undoing what the operator writes. */
class FightIT extends FaultStory {
  @Test
  void stopsRepairingAProfileAndSaysSoButKeepsRepairingALock() {
    Homeserver server = homeserver();
    Resource person = user("person", "{displayName: Ours, locked: true}").awaitSynced();
    Runnable undo = () -> synapse().putAccount(id("person"), "displayname: Theirs");
    server.proxy().forget();
    server.proxy().always(putOf("person", "displayname"), Fault.after(undo));

    undo.run();

    assertThat(person.awaitReason("Drifted").message()).contains("keeps changing displayName");
    for (int round = 0; round < 7; round++) {
      synapse().putAccount(id("person"), "locked: false");
      person.await("be locked again", any -> flag("person", "locked"));
      server.awaitSweeps(0);
    }
    assertThat(server.proxy().calls(putOf("person", "displayname"))).hasSize(5);

    server.proxy().heal();
    person.reconcileNow().awaitSynced();
    assertThat(displayName("person")).isEqualTo("Ours");
  }

  @Test
  void writesNoProfileOntoAnAccountWhoseReactivationItHasPaused() {
    Homeserver server = homeserver();
    Resource person = user("person", "{displayName: Ours, deactivated: false}").awaitSynced();
    server
        .proxy()
        .always(
            putOf("person", "deactivated"),
            Fault.after(() -> synapse().deactivate(id("person"), false)));
    synapse().deactivate(id("person"), false);
    assertThat(person.awaitReason("Drifted").message()).contains("keeps changing deactivated");

    synapse().putAccount(id("person"), "displayname: Theirs");

    person.awaitStatus(status -> status.path("drift").toString().contains("Theirs"));
    assertThat(displayName("person")).isEqualTo("Theirs");
  }
}
