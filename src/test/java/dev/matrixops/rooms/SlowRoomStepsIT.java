package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.List;
import okio.ByteString;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A step in a room that is slow, or fails once, still ends as the spec has it. */
class SlowRoomStepsIT extends RoomStory {
  @BeforeEach
  void connect() {
    manage(NO_CHECKS);
    synapse().setRatelimit(operatorId, 0, 0);
  }

  @Test
  void aJoinThatLandsAfterItsEntryHasGoneIsUndone() {
    Room ops = joined("ops");
    Resource ann = user("ann", "").awaitSynced();
    Rule join = server.proxy().once(Call.to("POST", "/v1/join/"), Fault.delay());
    ann.patchSpec(rooms(in(ops)));
    join.awaitHits(1);

    ann.patchSpec("{rooms: [], displayName: Moved}");
    Wait.until("the next pass", () -> displayName("ann").equals("Moved"));
    ann.awaitPass();
    join.remove();
    join.awaitDone();
    ann.awaitPass().awaitSynced();

    assertThat(ops.membership(id("ann"))).isEqualTo("leave");
  }

  @Test
  void aRemovalWhoseLastLookIsSlowIsNotCalledSynced() {
    Room slow = joined("slow");
    Room other = joined("other");
    Resource ann = user("ann", rooms(in(slow), in(other))).awaitSynced();
    Rule look = server.proxy().nth(2, Call.to("GET", slow.id() + "/state"), Fault.delay());

    ann.patchSpec(rooms(outOf(slow), outOf(other)));
    Wait.until("the other removal", () -> other.membership(id("ann")).equals("leave"));
    look.remove();
    ann.awaitSynced();

    assertThat(slow.membership(id("ann"))).isEqualTo("leave");
  }

  @Test
  void aRemovalThatWaitsInLineDoesNotWaitForAnotherAccountsAvatar() {
    Room ops = joined("ops");
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {logo.png: '%s'}}"
            .formatted(ByteString.decodeHex("89504e470d0a1a0a00").base64()));
    Resource bob = user("bob", rooms(in(ops))).awaitSynced();
    Resource ann =
        user("ann", rooms(in(ops)) + "\navatar: {configMapRef: {name: logos, key: logo.png}}")
            .awaitSynced();
    Rule limit =
        server.proxy().always(Call.to("POST", "/kick"), Fault.rateLimited(Duration.ofSeconds(1)));
    bob.patchSpec(rooms(outOf(ops))).awaitReason("RateLimited");
    ann.patchSpec(rooms(outOf(ops))).awaitReason("RateLimited");

    Rule media = server.proxy().always(call -> call.path().contains("/media"), Fault.hang());
    limit.remove();

    media.awaitMeanwhile("the removal of bob", () -> ops.membership(id("bob")).equals("leave"));
  }

  @Test
  void aRemovalDoesNotWaitForFourOtherRoomsThatHang() {
    Room ops = joined("ops");
    Resource bob = user("bob", rooms(in(ops))).awaitSynced();
    List<Room> stuck = List.of(joined("a"), joined("b"), joined("c"), joined("d"));
    Rule fault =
        server
            .proxy()
            .always(
                call -> stuck.stream().anyMatch(room -> call.path().contains(room.id())),
                Fault.hang());
    stuck.forEach(room -> user("u" + stuck.indexOf(room), rooms(in(room))));
    fault.awaitHits(4);

    bob.patchSpec(rooms(outOf(ops)));

    fault.awaitMeanwhile("the removal of bob", () -> ops.membership(id("bob")).equals("leave"));
  }

  @Test
  void anAccountThatIsDeactivatedDuringAJoinLeavesThoughTheFirstTryFails() {
    Room ops = joined("ops");
    Resource ann = user("ann", "").awaitSynced();
    server
        .proxy()
        .once(Call.to("POST", "/v1/join/"), Fault.before(() -> byHand("ann", "deactivated: true")));
    Rule failure =
        server
            .proxy()
            .once(Call.to("POST", "/deactivate/"), Fault.matrixError(500, "M_UNKNOWN", "Oops"));

    ann.patchSpec(rooms(in(ops)));
    failure.awaitDone();
    ann.awaitReason("AccountDeactivated").awaitPass();

    Wait.until("ann to be out", () -> ops.membership(id("ann")).equals("leave"));
  }

  @Test
  void aDroppedEntryTakesTheOldRoomsLevelAwayAfterAPromotionInTheNewOne() {
    Room old = room("ops", PUBLIC + "\nroom_version: '10'").admit(operatorId, 100);
    Resource ann = user("ann", rooms(at(old, 50))).awaitSynced();
    Room next = old.upgrade("11");
    ann.patchSpec(rooms(at(next, 75))).awaitSynced();

    ann.patchSpec("rooms: []").awaitSynced();

    assertThat(List.of(old, next))
        .extracting(room -> room.standing(id("ann")))
        .containsOnly("leave 0");
  }

  @Test
  void aDroppedEntryLeavesAPlaceInTheOldRoomThatTheOperatorNeverGave() {
    Room old = room("ops", PUBLIC + "\nroom_version: '10'").admit(operatorId, 100);
    Resource ann = user("ann", "").awaitSynced();
    Room next = old.add(id("ann")).upgrade("11");
    ann.patchSpec(rooms(in(next))).awaitSynced();

    ann.patchSpec("rooms: []").awaitSynced();

    assertThat(old.membership(id("ann"))).isEqualTo("join");
  }

  private Room joined(String name) {
    return room(name, PUBLIC).add(operatorId).setLevel(operatorId, 100);
  }
}
