package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Git or a person acts between a read of the operator and its write. */
class RacesIT extends MatrixRoomStory {

  @Test
  void aLeaverGetsNoLevelThatWasConfirmedEarlier() {
    manage(NO_FULL_CHECKS);
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    accounts("bob");
    Resource eng = matrixRoom("eng", "members: [{group: eng}, {user: '${ns}-bob'}]").awaitSynced();
    RoomRecord room = seen(eng);
    Rule read = server.proxy().once(Call.to("GET", "/v2/users/" + id("bob")), Fault.delay());
    eng.patchSpec("members: [{group: eng, powerLevel: 50}, {user: '${ns}-bob', powerLevel: 50}]");
    read.awaitHits(1);

    ann.patchSpec("offboarded: true").awaitSynced();
    assertThat(room.standing(id("ann"))).isEqualTo("leave 0");
    read.remove();

    room.awaitStanding(id("bob"), "join 50");
    assertThat(room.standing(id("ann"))).isEqualTo("leave 0");
  }

  @Test
  void aPromotionThatWasRevertedIsNotWritten() {
    manage(NO_FULL_CHECKS);
    accounts("ann", "bob", "cid");
    String all =
        "members: [{user: '${ns}-ann', powerLevel: %1$d}, {user: '${ns}-bob', powerLevel: %1$d},"
            + " {user: '${ns}-cid', powerLevel: %1$d}]";
    Resource eng = matrixRoom("eng", all.formatted(0)).awaitSynced();
    Rule read = server.proxy().once(Call.to("GET", "/v2/users/" + id("bob")), Fault.delay());
    eng.patchSpec(all.formatted(50));
    read.awaitHits(1);

    eng.patchSpec(all.formatted(0));
    server.awaitSweeps(1);
    read.remove();
    server.awaitSweeps(4);

    assertThat(Stream.of("ann", "bob", "cid").map(name -> seen(eng).standing(id(name))))
        .containsOnly("join 0");
  }

  @Test
  void aJoinThatLandsLateLeavesNoLeaverInTheRoom() {
    // With fewer slots, the join would have the room's only one.
    manage(NO_FULL_CHECKS + "\nmaxConcurrentRequests: 8");
    Resource ann = user("ann", "").awaitSynced();
    Resource eng = matrixRoom("eng", "members: [{group: eng}]").awaitSynced();
    Rule join = server.proxy().once(JOIN, Fault.delay());
    ann.patchSpec("groups: [eng]");
    join.awaitHits(1);

    ann.patchSpec("offboarded: true").awaitSynced();
    join.remove();

    Wait.until("a kick", () -> !server.proxy().calls(KICK).isEmpty());
    seen(eng).awaitStanding(id("ann"), "leave 0");
    eng.awaitSynced();
  }

  @Test
  void somebodyWhoJoinsFirstStallsNothing() {
    // Quicker sweeps bring a further pass, which would hide a stalled one.
    manage("drift: {sweepInterval: 5s, fullCheckInterval: 1h}");
    Room ops = existing("ops", "");
    accounts("ann");
    Resource room = matrixRoom("ops", "{adopt: true, members: []}").awaitSynced();
    server.awaitSweeps(2);
    Rule join = server.proxy().once(JOIN, Fault.before(() -> ops.add(id("ann"))));

    room.patchSpec("members: [{user: '${ns}-ann'}]").awaitSynced();

    assertThat(join.hits()).isEqualTo(1);
    assertThat(ops.standing(id("ann"))).isEqualTo("join 0");
  }
}
