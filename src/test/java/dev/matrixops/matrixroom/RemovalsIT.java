package dev.matrixops.matrixroom;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.fixture.Rule;
import dev.matrixops.stack.Wait;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a removal rests on, and what an approval covers. */
class RemovalsIT extends MatrixRoomStory {
  private static final String REMOVE = "{unlisted: Remove, members: [{group: eng}]}";

  @Test
  void anApprovedDemotionLetsNoKickThrough() {
    manage("removalLimit: 0");
    Room ops = existing("ops", "");
    Resource ann = user("ann", "groups: [eng, leads]").awaitSynced();
    Resource room =
        matrixRoom(
                "ops",
                "{adopt: true, unlisted: Remove, members: [{group: eng}, {group: leads, powerLevel:"
                    + " 50}]}")
            .awaitSynced();
    ann.patchSpec("groups: [eng]");
    room.awaitReason("RemovalHeld");
    Rule demotion =
        server
            .proxy()
            .always(
                Call.to("PUT", "m.room.power_levels"), Fault.rateLimited(Duration.ofSeconds(1)));
    approve();
    room.awaitReason("RateLimited");

    ann.patchSpec("groups: []");
    room.awaitReason("RemovalHeld");

    demotion.remove();
    assertThat(ops.standing(id("ann"))).startsWith("join");
    approve();
    seen(room).awaitStanding(id("ann"), "leave 0");
  }

  @Test
  void aPauseDoesNotHoldASmallRemovalOnceTheTypoIsMended() {
    manage("removalLimit: 2");
    Stream.of("ann", "bob", "cid").forEach(name -> user(name, "groups: [eng]").awaitSynced());
    Resource dan = user("dan", "groups: [eng]").awaitSynced();
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    eng.patchSpec("members: [{group: egn}]").awaitReason("RemovalHeld");
    dan.patchSpec("groups: []").awaitSynced();

    eng.pause().awaitReason("Paused");
    eng.patchSpec(REMOVE).resume();

    seen(eng).awaitStanding(id("dan"), "leave 0");
    eng.patchSpec("members: []").awaitReason("RemovalHeld");
    assertThat(eng.message()).contains("the limit is 2 accounts an hour, and 1 lost access");
  }

  @ParameterizedTest
  @ValueSource(strings = {"MatrixRoom", "MatrixUser"})
  void anApprovalIsNotForAHoldThatDoesNotShow(String kind) {
    manage("removalLimit: 0");
    Resource ann = user("ann", "{deletionPolicy: Offboard, groups: [eng]}").awaitSynced();
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    Resource held = kind.equals("MatrixRoom") ? eng.patchSpec("members: []") : ann.delete();
    held.awaitReason("RemovalHeld");
    Rule read = server.proxy().always(READ.or(Call.to("GET", "/v2/users/" + id("ann"))), BROKEN);
    held.reconcileNow();
    Wait.until("the hold to be hidden", () -> !held.reason().equals("RemovalHeld"));

    approve();
    server.resource().awaitStatus(status -> status.has("removalApprovals"));
    read.remove();

    held.awaitReason("RemovalHeld");
    server.awaitSweeps(2);
    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 0");
    approve();
    seen(eng).awaitStanding(id("ann"), "leave 0");
  }

  @Test
  void anApprovalOutlastsASweepThatCannotReadTheRoom() {
    manage("removalLimit: 0");
    existing("ops", "").add(accounts("ann"));
    Resource room =
        matrixRoom("ops", "{adopt: true, unlisted: Remove, members: []}")
            .awaitReason("RemovalHeld");
    Rule limit = server.proxy().always(KICK, Fault.rateLimited(Duration.ofSeconds(5)));
    approve();
    room.awaitReason("RateLimited");

    Rule read = server.proxy().always(READ, BROKEN);
    server.awaitSweeps(1);
    read.remove();
    limit.remove();

    seen(room).awaitStanding(id("ann"), "leave 0");
  }

  @Test
  void anAccountThatCannotBeReadKeepsNobodyElseIn() {
    manage("");
    accounts("ann", "bob");
    Resource eng =
        matrixRoom("eng", "{unlisted: Remove, members: [{user: '${ns}-ann'}, {user: '${ns}-bob'}]}")
            .awaitSynced();
    RoomRecord room = seen(eng);
    server.proxy().always(Call.to("GET", "/v2/users/" + id("bob")), BROKEN);

    eng.patchSpec("members: []");

    room.awaitStanding(id("ann"), "leave 0");
    assertThat(eng.awaitReason("Unreachable").message()).contains(id("bob") + " could not be read");
    assertThat(room.standing(id("bob"))).isEqualTo("join 0");
  }

  @Test
  void isNotReadyWhileItCannotTellWhetherSomebodyBelongs() {
    manage("");
    Room chat = existing("chat", "");
    Resource ann =
        user("ann", "{groups: [eng], rooms: [{room: '%s'}]}".formatted(chat.alias())).awaitSynced();
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    Rule alias = server.proxy().always(Call.to("GET", "/directory/room/" + chat.alias()), BROKEN);

    ann.patchSpec("groups: []");

    assertThat(eng.awaitReason("Unreachable").message()).contains(chat.alias());
    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 0");
    alias.remove();
    seen(eng).awaitStanding(id("ann"), "leave 0");
  }

  @Test
  void aFailedReadReleasesNoPartOfAHeldBatch() {
    manage("removalLimit: 2");
    Room chat = existing("chat", "");
    user("ann", "{groups: [eng], rooms: [{room: '%s'}]}".formatted(chat.alias())).awaitSynced();
    Stream.of("bob", "cid").forEach(name -> user(name, "groups: [eng]").awaitSynced());
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    eng.patchSpec("members: [{group: egn}]").awaitReason("RemovalHeld");

    Rule alias = server.proxy().always(Call.to("GET", "/directory/room/" + chat.alias()), BROKEN);
    Wait.until("a smaller hold", () -> eng.message().contains("a failed read may hide more"));
    alias.remove();
    Wait.until("the whole hold", () -> eng.message().contains("3 unlisted"));

    assertThat(server.proxy().calls(KICK)).isEmpty();
  }

  @Test
  void anApprovalOutlastsAFailedReadOfAnOlderVersion() {
    manage("{removalLimit: 0, takeRoomAdmin: true}");
    Room old = existing("ops", "{room_version: '10'}");
    old.add(operatorId).add(accounts("ann")).upgrade("11");
    Resource room =
        matrixRoom("ops", "{adopt: true, unlisted: Remove, members: []}")
            .awaitReason("RemovalHeld");
    Rule limit = server.proxy().always(KICK, Fault.rateLimited(Duration.ofSeconds(5)));
    approve();
    room.awaitReason("RateLimited");

    Rule read = server.proxy().always(READ.and(call -> call.path().contains(old.id())), BROKEN);
    server.awaitSweeps(2);
    read.remove();
    limit.remove();

    new RoomRecord(synapse(), old.id()).awaitStanding(id("ann"), "leave 0");
  }

  @Test
  void aSightingFromBeforeAnOutageConfirmsNoRemoval() {
    manage(NO_FULL_CHECKS);
    Resource ann = user("ann", "groups: [eng]").awaitSynced();
    Resource eng = matrixRoom("eng", REMOVE).awaitSynced();
    Rule kicks = server.proxy().always(KICK, Fault.rateLimited(Duration.ofSeconds(1)));
    ann.patchSpec("groups: []");
    kicks.awaitHits(1);
    Rule read = server.proxy().always(READ, BROKEN);
    eng.awaitReason("Unreachable");
    kicks.remove();
    server.awaitSweeps(2);

    server.resource().patchSpec("drift: {sweepInterval: 1h}").awaitReason("Connected");
    read.remove();

    assertThat(eng.reconcileNow().awaitReason("Progressing").message()).contains("two sweeps");
    assertThat(seen(eng).standing(id("ann"))).isEqualTo("join 0");
  }
}
