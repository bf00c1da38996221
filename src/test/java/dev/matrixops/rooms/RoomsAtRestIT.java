package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Repairs pause after a fight and only then, and a resource that is in order gets no pass. */
class RoomsAtRestIT extends RoomStory {
  private static final int MORE_THAN_THE_FREE_REPAIRS = 7;

  @Test
  void aFightPausesThoughAnotherRoomIsMissing() {
    manage("");
    Room lobby = room("lobby", PUBLIC);
    user("ann", rooms(in(lobby), in(alias("missing")))).awaitReason("RoomNotFound");
    Runnable kick = () -> lobby.act("kick", id("ann"));
    Rule fight = server.proxy().always(Call.to("POST", "/v1/join/"), Fault.after(kick));

    kick.run();

    fight.awaitHits(5);
    server.awaitSweeps(4);
    assertThat(fight.hits()).isEqualTo(5);
  }

  @Test
  void roomsThatAppearOneByOneAreNoFight() {
    manage("");
    List<String> names =
        IntStream.range(0, MORE_THAN_THE_FREE_REPAIRS).mapToObj(number -> "r" + number).toList();
    Resource ann =
        user("ann", rooms(names.stream().map(name -> in(alias(name))).toArray(String[]::new)))
            .awaitReason("RoomNotFound");

    names.forEach(name -> awaitJoin(room(name, PUBLIC)));

    ann.awaitSynced();
  }

  @Test
  void roomsThatAreUpgradedOneByOneAreNoFight() {
    manage("");
    List<Room> all =
        IntStream.range(0, MORE_THAN_THE_FREE_REPAIRS)
            .mapToObj(number -> room("r" + number, PUBLIC + "\nroom_version: '10'"))
            .toList();
    Resource ann =
        user("ann", rooms(all.stream().map(RoomStory::in).toArray(String[]::new))).awaitSynced();

    all.forEach(room -> awaitJoin(room.upgrade("11")));

    ann.awaitSynced();
  }

  @OwnOperator
  @Test
  void aLeaverWithRoomsAndNoAccountGetsNoPassFromASweep() {
    manage("drift: {sweepInterval: 1s, fullCheckInterval: 1h}");
    user("ann", rooms(in(room("lobby", PUBLIC))) + "\ndeactivated: true").awaitSynced();
    server.awaitSweeps(1);
    double before = passes();

    server.awaitSweeps(3);

    assertThat(passes()).isPositive().isEqualTo(before);
    assertThat(server.proxy().writes()).isEmpty();
  }

  private double passes() {
    return operator().metrics().sum("matrixops_reconcile_seconds_count", "kind", "MatrixUser");
  }

  private void awaitJoin(Room room) {
    Wait.until("the join to " + room.alias(), () -> room.membership(id("ann")).equals("join"));
  }
}
