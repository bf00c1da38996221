package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** A room that takes more than one pass to fill. */
class FillingIT extends MatrixRoomStory {
  /** With fewer, a request that waits would have the room's only slot. */
  private static final String TWO_SLOTS = "maxConcurrentRequests: 8";

  /** Longer than a pass may keep its turn. */
  private static final Duration SLOW = Duration.ofSeconds(11);

  @Test
  void isReadOnceForEachTurnUntilSomebodyIsToLoseIt() {
    manage(TWO_SLOTS);
    Resource mover = user("mover", "groups: [eng]").awaitSynced();
    Resource room = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    accounts("ann", "bob");
    Rule first = server.proxy().once(JOIN.and(of("ann")), Fault.delay());
    Rule second = server.proxy().once(JOIN.and(of("bob")), Fault.delay());
    room.patchSpec("members: [{group: eng}, {user: '${ns}-ann'}, {user: '${ns}-bob'}]");
    first.awaitHits(1);
    Wait.atMost(SLOW.multipliedBy(2)).pollDelay(SLOW).until(() -> true);
    first.remove();
    second.awaitHits(1);

    server.awaitSweeps(1);
    server.proxy().forget();
    server.awaitSweeps(3);
    assertThat(server.proxy().calls(READ)).isEmpty();

    mover.patchSpec("groups: []");
    second.awaitMeanwhile("a sweep to read the room", () -> !server.proxy().calls(READ).isEmpty());
    second.remove();

    Wait.until("the mover to be out", () -> seen(room).standing(id("mover")).equals("leave 0"));
    assertThat(room.awaitSynced().status().path("members").asInt()).isEqualTo(2);
    assertAtRest(server);
    server.proxy().forget();
    server.awaitSweeps(2);
    assertThat(server.proxy().calls(READ)).isNotEmpty();
  }

  @Test
  void losesSomebodyThoughEachReadTakesAWholeTurn() {
    manage(TWO_SLOTS);
    Resource mover = user("mover", "groups: [eng]").awaitSynced();
    Resource room = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    server
        .proxy()
        .always(
            READ,
            Fault.before(
                () -> Wait.atMost(SLOW.multipliedBy(2)).pollDelay(SLOW).until(() -> true)));

    mover.patchSpec("groups: []");

    Wait.atMost(SLOW.multipliedBy(9))
        .until(() -> seen(room).standing(id("mover")).equals("leave 0"));
  }

  @Test
  void aJoinThatHangsMakesWayForARemoval() {
    manage(TWO_SLOTS);
    Resource mover = user("mover", "groups: [eng]").awaitSynced();
    Resource room = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    Rule join = server.proxy().always(JOIN, Fault.hang());
    room.patchSpec("members: [{group: eng}, {user: '%s'}]".formatted(accounts("ann")));
    join.awaitHits(1);

    mover.patchSpec("groups: []");

    join.awaitMeanwhile("the removal", () -> seen(room).standing(id("mover")).equals("leave 0"));
  }

  private Predicate<Call> of(String name) {
    return call -> call.body().contains(id(name));
  }
}
