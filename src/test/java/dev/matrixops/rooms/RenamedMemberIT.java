package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Wait;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Synapse announces a new name in the background, as a join to each room in the order of their IDs.
 * In a public room, that join undoes a kick that came in between.
 */
class RenamedMemberIT extends RoomStory {
  private List<Room> kept;
  private Room dropped;
  private Resource ann;

  @BeforeEach
  void putAnnIntoTwelvePublicRooms() {
    manage("");
    List<Room> all =
        IntStream.range(0, 12)
            .mapToObj(number -> room("room" + number, PUBLIC))
            .sorted(Comparator.comparing(Room::id))
            .toList();
    kept = all.subList(0, 11);
    dropped = all.get(11).add(operatorId).setLevel(operatorId, 100);
    ann = user("ann", inAll(all)).awaitSynced();
  }

  @Test
  void staysOutOfARoomThatIsDroppedInTheSameCommit() {
    ann.patchSpec(inAll(kept) + "\ndisplayName: Renamed");

    assertStaysOut();
  }

  @Test
  void staysOutOfARoomThatIsDroppedInTheNextCommit() {
    Rule rename =
        server
            .proxy()
            .once(
                call -> call.body().contains("Renamed"),
                Fault.before(() -> ann.patchSpec(inAll(kept))));

    ann.patchSpec("displayName: Renamed");

    rename.awaitDone();
    assertStaysOut();
  }

  @Test
  void staysOutWhenSomebodyElseRenamesItJustBeforeTheKick() {
    Runnable rename =
        () -> {
          byHand("ann", "displayname: Renamed");
          Wait.until("the announcement to begin", () -> showsTheName(kept.get(0)));
        };
    Rule kick = server.proxy().once(Call.to("POST", "/kick"), Fault.before(rename));

    ann.patchSpec(inAll(kept));

    kick.awaitDone();
    assertStaysOut();
  }

  private void assertStaysOut() {
    Wait.until("the name in the last room", () -> showsTheName(kept.get(10)));
    ann.awaitSynced();
    server.awaitSweeps(1);
    Wait.until("ann to be out", () -> dropped.membership(id("ann")).equals("leave"));
    ann.awaitSynced();
    assertAtRest(server);
    assertThat(dropped.membership(id("ann"))).isEqualTo("leave");
    assertThat(kept).allMatch(room -> room.membership(id("ann")).equals("join"));
  }

  private boolean showsTheName(Room room) {
    return synapse()
        .get("/v1/rooms/" + Http.segment(room.id()) + "/state")
        .text()
        .contains("Renamed");
  }

  private static String inAll(List<Room> all) {
    return rooms(all.stream().map(RoomStory::in).toArray(String[]::new));
  }
}
