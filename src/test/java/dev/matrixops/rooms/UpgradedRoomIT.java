package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is declared for a room holds in the rooms before and after its upgrades. */
class UpgradedRoomIT extends RoomStory {
  private Room old;

  @BeforeEach
  void openARoom() {
    manage(NO_CHECKS);
    synapse().setRatelimit(operatorId, 0, 0);
    old = room("ops", PUBLIC + "\nroom_version: '10'").admit(operatorId, 100);
  }

  @ParameterizedTest(name = "[{index}] follows by itself: {0}, a pass in between: {1}")
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void aDroppedEntryTakesPlaceAndLevelAwayInBothRooms(boolean follows, boolean passInBetween) {
    Resource ann = user("ann", rooms(at(old, 50))).awaitSynced();
    Room next = old.upgrade("11");
    assertThat(next.level(id("ann"))).isEqualTo(50);
    if (follows) {
      next.add(id("ann"));
    }
    if (passInBetween) {
      ann.awaitPass().awaitSynced();
    }

    ann.patchSpec("rooms: []").awaitSynced();

    assertThat(old.standing(id("ann"))).isEqualTo("leave 0");
    assertThat(next.standing(id("ann"))).isIn("leave 0", "none 0");
  }

  @Test
  void aDroppedEntryReachesThroughTwoUpgrades() {
    Resource ann = user("ann", rooms(at(old, 50))).awaitSynced();
    Room middle = old.upgrade("11").add(id("ann"));
    Room last = middle.upgrade("11").add(id("ann"));
    ann.awaitPass().awaitSynced();

    ann.patchSpec("rooms: []").awaitSynced();

    assertThat(List.of(old, middle, last))
        .extracting(room -> room.standing(id("ann")))
        .containsOnly("leave 0");
  }

  @ParameterizedTest(name = "[{index}] named by the ID of the old room: {0}")
  @ValueSource(booleans = {false, true})
  void leaveHoldsInBothRooms(boolean byOldId) {
    Resource ann = user("ann", "").awaitSynced();
    Room next = old.add(id("ann")).upgrade("11").add(id("ann"));

    ann.patchSpec(rooms("{room: '" + (byOldId ? old.id() : old.alias()) + "', membership: Leave}"))
        .awaitSynced();

    assertThat(List.of(old, next))
        .extracting(room -> room.membership(id("ann")))
        .containsOnly("leave");
  }

  @Test
  void aLoweredLevelHoldsInBothRooms() {
    Resource ann = user("ann", rooms(at(old, 50))).awaitSynced();
    Room next = old.upgrade("11");
    ann.awaitPass().awaitSynced();

    ann.patchSpec(rooms(at(next, 10))).awaitSynced();

    assertThat(List.of(old, next))
        .extracting(room -> room.standing(id("ann")))
        .containsOnly("join 10");
  }
}
