package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Nobody is removed because of a failed read, or let in because of an old one. */
class WeakEvidenceIT extends RoomStory {
  @Test
  void anotherAliasOfTheSameRoomThatFailsOnceCausesNoWrite() {
    manage(NO_CHECKS);
    String other = "#" + localpart("other") + ":example.org";
    Room ops = open("ops").point(other);
    Resource ann = user("ann", rooms(at(ops, 50))).awaitSynced();
    server.proxy().forget();
    Rule failure = server.proxy().once(Call.to("GET", other), Fault.html(502));

    ann.patchSpec(rooms("{room: '" + other + "', powerLevel: 50}"));

    failure.awaitDone();
    ann.awaitPass().awaitSynced();
    assertThat(server.proxy().writes()).isEmpty();
    ann.patchSpec("rooms: []").awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
  }

  @Test
  void anAccountThatIsDeactivatedHalfWayThroughItsJoinsEndsUpInNoRoom() {
    manage("");
    List<Room> all = IntStream.range(0, 5).mapToObj(number -> room("r" + number, PUBLIC)).toList();
    Predicate<Room> hasAnn = room -> room.membership(id("ann")).equals("join");
    Runnable deactivate =
        () -> {
          synapse().deactivate(id("ann"), false);
          Wait.until("Synapse to empty the rooms", () -> all.stream().noneMatch(hasAnn));
        };
    Rule halfWay = server.proxy().nth(2, Call.to("POST", "/v1/join/"), Fault.after(deactivate));

    Resource ann = user("ann", rooms(all.stream().map(RoomStory::in).toArray(String[]::new)));

    halfWay.awaitDone();
    ann.awaitPass();
    server.awaitSweeps(1);
    assertThat(all).noneMatch(hasAnn);
  }
}
