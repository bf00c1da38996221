package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A request that hangs or fails slowly holds up nobody else. */
class SlowStepsIT extends MatrixRoomStory {
  private static final Predicate<Call> INVITE = Call.to("POST", "/invite");

  /** A correct answer, after a caller with other work has stopped waiting for it. */
  private static final Fault OVERDUE = Fault.before(() -> pause(4));

  @Test
  void invitationsThatHangInOtherRoomsDelayNoLeave() {
    manage(NO_FULL_CHECKS + "\nprotectedLocalparts: ['${ns}-guest']");
    accounts("guest");
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    RoomRecord board = seen(matrixRoom("board", "members: [{group: eng}]").awaitSynced());
    List<Resource> others =
        IntStream.range(0, 6).mapToObj(n -> matrixRoom("r" + n, "members: []")).toList();
    others.forEach(Resource::awaitSynced);
    Rule invite = server.proxy().always(INVITE, Fault.hang());
    others.forEach(room -> room.patchSpec("members: [{user: '${ns}-guest'}]"));
    invite.awaitMeanwhile(
        "a room to wait",
        () -> others.stream().anyMatch(room -> room.reason().equals("RateLimited")));

    ann.patchSpec("rooms: [{room: '%s', membership: Leave}]".formatted(alias("board")));

    invite.awaitMeanwhile("the kick", () -> board.standing(id("ann")).equals("leave 0"));
    invite.remove();
    others.forEach(room -> seen(room).awaitStanding(id("guest"), "invite 0"));
  }

  @Test
  void aParentThatHangsDelaysNoRemoval() {
    manage(NO_FULL_CHECKS);
    Room space = existing("company", "creation_content: {type: m.space}");
    accounts("ann", "bob");
    Resource eng =
        matrixRoom(
                "eng",
                "{parents: ['%s'], unlisted: Remove, members: [{user: '${ns}-ann'}, {user: '${ns}-bob'}]}"
                    .formatted(space.alias()))
            .awaitSynced();
    RoomRecord room = seen(eng);
    Rule read =
        server.proxy().always(READ.and(call -> call.path().contains(space.id())), Fault.hang());

    eng.patchSpec("members: []");

    read.awaitMeanwhile(
        "the kicks",
        () -> Stream.of("ann", "bob").allMatch(name -> room.standing(id(name)).equals("leave 0")));
  }

  @Test
  void joinsThatAreRefusedForAWholeTurnStarveNobody() {
    manage(NO_FULL_CHECKS);
    accounts("ann", "zoe");
    server
        .proxy()
        .always(
            JOIN.and(call -> call.body().contains(id("ann"))),
            afterAWholeTurn(Fault.matrixError(403, "M_FORBIDDEN", "Not allowed here")));

    Resource eng = matrixRoom("eng", "members: [{user: '${ns}-ann'}, {user: '${ns}-zoe'}]");

    Wait.until(
        "the status to name the failure while the work goes on",
        () -> eng.reason().equals("Progressing") && eng.message().contains("Not allowed here"));
    seen(eng).awaitStanding(id("zoe"), "join 0");
    assertThat(eng.awaitReason("RoomNotPermitted").message()).contains(id("ann"));
  }

  @Test
  void aServerThatFailsSlowlyStarvesNoOtherInvitation() {
    manage(NO_FULL_CHECKS + "\nprotectedLocalparts: ['${ns}-zoe']");
    accounts("zoe");
    server
        .proxy()
        .always(
            INVITE.and(call -> !call.body().contains(id("zoe"))),
            afterAWholeTurn(Fault.matrixError(502, "M_UNKNOWN", "Can't connect to server")));

    Resource eng =
        matrixRoom("eng", "members: [{user: '@0a:elsewhere.example'}, {user: '${ns}-zoe'}]");

    seen(eng).awaitStanding(id("zoe"), "invite 0");
  }

  @Test
  void aKickThatFailedOnceIsTriedAgainBesideOneThatIsRefusedSlowly() {
    manage(NO_FULL_CHECKS);
    accounts("ann", "bob");
    Resource eng =
        matrixRoom("eng", "{unlisted: Remove, members: [{user: '${ns}-ann'}, {user: '${ns}-bob'}]}")
            .awaitSynced();
    Fault refusal = Fault.matrixError(403, "M_FORBIDDEN", "Not allowed here");
    AtomicInteger tries = new AtomicInteger();
    server
        .proxy()
        .always(
            KICK.and(call -> call.body().contains(id("ann"))),
            exchange ->
                (tries.incrementAndGet() == 1 ? refusal : afterAWholeTurn(refusal))
                    .apply(exchange));
    server.proxy().once(KICK.and(call -> call.body().contains(id("bob"))), BROKEN);

    eng.patchSpec("members: []");

    seen(eng).awaitStanding(id("bob"), "leave 0");
  }

  @Test
  void anAliasThatAnswersSlowlyKeepsNobodyIn() {
    manage(NO_FULL_CHECKS);
    Room chat = existing("chat", "");
    Resource ann =
        user("ann", "{groups: [eng], rooms: [{room: '%s'}]}".formatted(chat.alias())).awaitSynced();
    Resource eng = matrixRoom("eng", "{unlisted: Remove, members: [{group: eng}]}").awaitSynced();
    server.proxy().always(Call.to("GET", "/directory/room/" + chat.alias()), OVERDUE);

    ann.patchSpec("groups: []");

    Wait.atMost(Duration.ofSeconds(90))
        .until(() -> seen(eng).standing(id("ann")).equals("leave 0"));
  }

  @Test
  void aHeldRemovalKeepsNoSlowParentFromBeingLinked() {
    manage(NO_FULL_CHECKS + "\nremovalLimit: 0");
    Room company = existing("company", "creation_content: {type: m.space}");
    Room ops = existing("ops", "").add(accounts("ann"));
    matrixRoom(
            "ops",
            "{adopt: true, unlisted: Remove, members: [], parents: ['%s']}"
                .formatted(company.alias()))
        .awaitReason("RemovalHeld");
    server.proxy().always(READ.and(call -> call.path().contains(company.id())), OVERDUE);

    company.put("m.space.child/" + Http.segment(ops.id()), Json.object());

    RoomRecord space = new RoomRecord(synapse(), company.id());
    Wait.until("the link to be back", () -> space.content("m.space.child", ops.id()).has("via"));
  }

  private static void pause(int seconds) {
    Wait.atMost(Duration.ofMinutes(1)).pollDelay(Duration.ofSeconds(seconds)).until(() -> true);
  }

  private static Fault afterAWholeTurn(Fault fault) {
    return exchange -> {
      pause(11);
      fault.apply(exchange);
    };
  }
}
