package dev.matrixops.rooms;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.OwnOperator;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.SecretPolicy;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoomFaultsIT extends RoomStory {
  private static final Predicate<Call> LEVELS = Call.to("PUT", "m.room.power_levels");

  @Test
  void synapsesOwnLimitOnJoinsIsWaitedOutWhileOtherWorkGoesOn() {
    manage("");
    List<Room> rooms =
        Stream.of("one", "two").map(name -> room(name, "").act("invite", operatorId)).toList();
    Room lobby = room("lobby", PUBLIC);
    // This uses up the operator's allowance, which grows by one join in ten seconds.
    while (server.admin().join(lobby.id()).isOk()) {
      lobby.act("kick", operatorId);
    }

    Resource ann =
        user("ann", rooms(in(rooms.get(0)), in(rooms.get(1)))).awaitReason("RateLimited");
    assertThat(ann.message()).contains("rate limit delays", rooms.get(1).alias());
    user("bob", rooms(in(lobby))).awaitSynced();

    ann.awaitSynced();
    assertThat(rooms).allMatch(room -> room.membership(id("ann")).equals("join"));
    assertThat(roomWrites())
        .filteredOn(call -> call.reply().orElseThrow().status() == 429)
        .as("Each room is refused once at most, as the operator waits as long as it is told")
        .hasSizeBetween(1, 2);
  }

  @Test
  void levelsThatWaitForALimitTravelInOneEventAndAPauseWithdrawsOne() {
    manage(NO_CHECKS);
    Room ops = open("ops");
    Rule limit = server.proxy().always(LEVELS, Fault.rateLimited(Duration.ofSeconds(1)));
    // These are more joins and invitations than the default limits allow a room at once.
    List<Resource> users =
        IntStream.range(0, 15).mapToObj(number -> user("u" + number, rooms(at(ops, 10)))).toList();
    users.forEach(user -> user.awaitReason("RateLimited"));
    users.get(0).pause().awaitReason("Paused");
    limit.awaitHits(limit.hits() + 2);

    limit.remove();

    users.subList(1, 15).forEach(Resource::awaitSynced);
    assertThat(IntStream.range(0, 15).mapToObj(number -> ops.level(id("u" + number))))
        .startsWith(0L)
        .containsOnlyOnce(0L)
        .containsOnly(0L, 10L);
    assertThat(server.proxy().calls(LEVELS))
        .filteredOn(call -> call.fromSynapse().isPresent())
        .hasSize(1);
  }

  @Test
  void checksThatComeOftenDoNotKeepALevelWaiting() {
    manage("drift: {sweepInterval: 1s, fullCheckInterval: 1s}");
    Room ops = open("ops");

    Stream.of("ann", "bob", "cy")
        .map(name -> user(name, rooms(at(ops, 10))))
        .toList()
        .forEach(Resource::awaitSynced);

    assertThat(ops.standing(id("cy"))).isEqualTo("join 10");
  }

  @Test
  void aRoomThatCannotBeReadHoldsUpNoOtherAndIsNotLeft() {
    manage("");
    Room broken = open("broken");
    Room lobby = room("lobby", PUBLIC);
    Resource ann = user("ann", rooms(in(broken))).awaitSynced();
    Rule fault = server.proxy().always(Call.to("GET", broken.id()), Fault.html(502));
    server.resource().awaitEvent("SweepFailed");

    ann.patchSpec(rooms(in(lobby))).awaitReason("Unreachable");
    assertThat(List.of(broken, lobby)).allMatch(room -> room.membership(id("ann")).equals("join"));

    fault.remove();
    ann.awaitSynced();
    assertThat(broken.membership(id("ann"))).isEqualTo("leave");
  }

  @Test
  void manyRoomsThatCannotBeReadAreNotTakenForAnOutage() {
    manage("");
    List<Room> broken = Stream.of("a", "b", "c").map(name -> room(name, PUBLIC)).toList();
    Room lobby = room("lobby", PUBLIC);
    Resource ann =
        user("ann", rooms(broken.stream().map(RoomStory::in).toArray(String[]::new))).awaitSynced();
    broken.forEach(room -> server.proxy().always(Call.to("GET", room.id()), Fault.html(504)));
    assertThat(server.resource().awaitEvent("SweepFailed").message()).contains("Drift in rooms");

    ann.patchSpec(rooms(in(lobby))).awaitReason("Unreachable");

    assertThat(lobby.membership(id("ann"))).isEqualTo("join");
    server.awaitSweeps(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"accessToken: {secretName: secret}", "password: {generate: {secretName: secret}}"})
  void aSecretThatKubernetesRefusesDoesNotHoldUpADemotion(String credential) {
    manage("");
    Room ops = open("ops");
    Resource ann = user("ann", rooms(at(ops, 50))).awaitSynced();
    SecretPolicy policy = SecretPolicy.refusing(namespace(), "secret", "secret");

    ann.patchSpec(rooms(at(ops, 10)) + "\n" + credential).awaitReason("Rejected");

    Wait.until("the demotion", () -> ops.level(id("ann")) == 10);
    policy.lift();
    ann.patchSpec("rooms: []").awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
  }

  @Test
  void aRefusedJoinIsNotTakenForTheOperatorsOwn() {
    manage("");
    // Into a private room the test would invite first, and a retry could take that for its own.
    Room ops = room("ops", PUBLIC).admit(operatorId, 100);
    server
        .proxy()
        .always(Call.to("POST", "/v1/join/"), Fault.matrixError(403, "M_FORBIDDEN", "Not today"));

    Resource ann = user("ann", rooms(in(ops))).awaitReason("RoomNotPermitted");
    assertThat(ann.message()).contains(ops.alias(), "Not today");
    ops.add(id("ann"));
    ann.awaitSynced().patchSpec("rooms: []").awaitSynced();

    assertThat(ops.membership(id("ann"))).isEqualTo("join");
  }

  @OwnOperator
  @ParameterizedTest
  @CsvSource({"POST, /v1/join/, join 0", "PUT, m.room.power_levels, join 50"})
  void whatLandedJustBeforeACrashIsStillUndone(String method, String path, String landed) {
    manage("");
    Room ops = open("ops");
    Rule crash =
        server.proxy().once(Call.to(method, path), Fault.forwardThen(any -> operator().kill()));
    Resource ann = user("ann", rooms(at(ops, 50)));
    crash.awaitDone();
    assertThat(ops.standing(id("ann"))).isEqualTo(landed);

    ann.patchSpec("rooms: []");
    operator().start();

    ann.awaitSynced();
    assertThat(ops.standing(id("ann"))).isEqualTo("leave 0");
  }
}
