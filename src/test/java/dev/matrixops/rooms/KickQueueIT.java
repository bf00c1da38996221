package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.stack.Reply;
import dev.matrixops.stack.Wait;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** At Synapse's default limit, the operator may kick once in five seconds. */
class KickQueueIT extends RoomStory {
  private static final Predicate<Call> KICK =
      Call.to("POST", "/kick").and(call -> call.reply().filter(Reply::isOk).isPresent());

  private Room ops;
  private Resource ann;

  @BeforeEach
  void letTwelveKicksWait() {
    manage(NO_CHECKS);
    ops = room("ops", PUBLIC).add(operatorId).setLevel(operatorId, 100);
    ann = user("ann", rooms(in(ops)));
    List<Resource> crowd =
        IntStream.range(0, 12).mapToObj(number -> user("u" + number, rooms(in(ops)))).toList();
    crowd.forEach(Resource::awaitSynced);
    ann.awaitSynced();
    Wait.until("the limit", () -> server.admin().send(ops.id(), "Hello").status() == 429);
    crowd.forEach(user -> user.patchSpec("rooms: []"));
    crowd.forEach(
        user ->
            user.awaitStatus(
                status -> !status.at("/conditions/0/reason").asText().equals("Progressing")));
    server.proxy().forget();
    server.proxy().awaitCalls(1, KICK);
    server.proxy().forget();
  }

  @Test
  void aFreshLeaveGoesFirst() {
    ann.patchSpec(rooms(outOf(ops)));

    assertThat(server.proxy().awaitCalls(2, KICK).subList(0, 2))
        .as("The next two kicks, of which one may have been under way")
        .anyMatch(kick -> kick.body().contains(id("ann")));
    assertThat(ops.membership(id("ann"))).isEqualTo("leave");
  }

  @Test
  void thoseThatWaitReadNothingUntilTheirTurn() {
    server.proxy().awaitCalls(2, KICK);

    // A kick takes about 11 requests. If all ten that wait read at each turn, there would be 100.
    assertThat(server.proxy().calls()).as("The requests for two kicks").hasSizeLessThan(50);
  }
}
