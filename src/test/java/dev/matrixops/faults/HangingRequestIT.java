package dev.matrixops.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Namespace;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Rule;
import dev.matrixops.fixture.Session;
import dev.matrixops.stack.Json;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import okio.ByteString;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Taking access away waits for no room, no upload and no sweep. */
class HangingRequestIT extends FaultStory {
  private static final String AVATAR = "avatar: {configMapRef: {name: logos, key: logo.png}}";

  /** More than the passes that one homeserver runs at once. */
  private static final int CROWD = 13;

  private Homeserver server;
  private Room stuck;
  private Room ops;
  private Room board;
  private Resource ann;
  private Resource bob;
  private List<Resource> crowd;

  /** Ann and the crowd will have to do with what hangs, and Bob will not. */
  @BeforeEach
  void declareEverybody() {
    server = homeserver(QUIET + "\nmanagedRooms: ['#${ns}-*']");
    synapse().setRatelimit(server.admin().userId(), 0, 0);
    stuck = room("stuck");
    ops = room("ops");
    board = room("board");
    ByteString png = ByteString.decodeHex("89504e470d0a1a0a00");
    apply(
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: logos}, binaryData: {logo.png: '%s'}}"
            .formatted(png.base64()));
    secret("password").putWatched("password", "the old password");
    String password = "\npassword: {secretRef: {name: password, key: password}}";
    ann = user("ann", rooms(at(stuck, 0), at(ops, 50), at(board, 0)) + password);
    bob = user("bob", rooms(at(ops, 50), at(board, 0)) + password);
    crowd = IntStream.range(0, CROWD).mapToObj(i -> user("u" + i, rooms(at(stuck, 0)))).toList();
    everybody().forEach(Resource::awaitSynced);
  }

  @Test
  void accessIsTakenAwayWhileOneRoomHangs() {
    Rule fault = server.proxy().always(Call.to("GET", stuck.id()), Fault.hang());

    ann.patchSpec(rooms(at(stuck, 10), at(ops, 50), at(board, 0)));
    fault.awaitHits(1);
    crowd.forEach(user -> user.patchSpec(rooms(at(stuck, 10))));
    server.resource().reconcileNow();

    assertAccessIsTakenAwayDuring(fault);
  }

  @ParameterizedTest(name = "[{index}] {0} hangs: {1}")
  @CsvSource({"/media, true", "/media, false", "/upload, true", "/upload, false"})
  void accessIsTakenAwayWhileMediaHangsOrAnswers504(String path, boolean hangs) {
    Rule fault =
        server
            .proxy()
            .always(call -> call.path().contains(path), hangs ? Fault.hang() : Fault.html(504));

    ann.patchSpec(AVATAR);
    fault.awaitHits(1);
    crowd.forEach(user -> user.patchSpec(AVATAR));

    assertAccessIsTakenAwayDuring(fault);
    assertThat(ann.reason()).isNotEqualTo("HomeserverNotReady");
  }

  @Test
  void accessIsTakenAwayWhileTheListOfAccountsHangs() {
    Namespace team = newNamespace("team");
    server.resource().patchSpec("tenants: [{namespaces: ['${ns}-team'], localparts: ['*']}]");
    team.user("bot", "{homeserverRef: {namespace: '${ns}'}, accessToken: {secretName: token}}")
        .awaitSynced();
    Session bot = synapse().session(team.secret("token").get("accessToken"));
    Rule fault = server.proxy().always(call -> call.path().endsWith("/users"), Fault.hang());

    server.resource().reconcileNow();
    fault.awaitHits(1);

    assertAccessIsTakenAwayDuring(fault);
    server.resource().patchSpec("tenants: null");
    fault.awaitMeanwhile("the end of the tenant's token", () -> !bot.works());
  }

  @Test
  void accessIsTakenAwayWhileDeletingIdleDevicesHangs() {
    bob.patchSpec("password: {logoutDevices: true}").awaitSynced();
    server
        .proxy()
        .always(
            Call.to("GET", "/devices"),
            Fault.answer(200, Json.of("devices: [{device_id: OLD, last_seen_ts: 1}]").toString()));
    Rule fault = server.proxy().always(Call.to("POST", "/delete_devices"), Fault.hang());
    ann.patchSpec("devices: {maxIdle: 720h}");
    fault.awaitHits(1);
    crowd.forEach(user -> user.patchSpec("devices: {maxIdle: 720h}"));

    assertAccessIsTakenAwayDuring(fault);
  }

  @Test
  void accessIsTakenAwayWhileDeactivationsHang() {
    server.resource().patchSpec("deactivationLimit: 100");
    server.awaitConnected();
    Rule fault = server.proxy().always(Call.to("POST", "/deactivate"), Fault.hang());
    crowd.forEach(user -> user.patchSpec("deactivated: true"));
    fault.awaitHits(2);
    // They are leaving anyway, and need no lock.
    crowd = List.of();

    assertAccessIsTakenAwayDuring(fault);
  }

  private void assertAccessIsTakenAwayDuring(Rule fault) {
    secret("password").putWatched("password", "the new password");
    ann.patchSpec(rooms(at(stuck, 0), at(ops, 10)));
    bob.patchSpec(rooms(at(ops, 10), "{room: '" + board.alias() + "', membership: Leave}"));
    for (String id : List.of(id("bob"), id("ann"))) {
      fault
          .awaitMeanwhile(
              "the password of " + id, () -> synapse().acceptsPassword(id, "the new password"))
          .awaitMeanwhile("the removal of " + id, () -> board.membership(id).equals("leave"))
          .awaitMeanwhile("the demotion of " + id, () -> ops.level(id) == 10);
    }

    everybody().forEach(user -> user.patchSpec("locked: true"));
    everybody()
        .forEach(
            user -> fault.awaitMeanwhile("the lock of " + user, () -> flag(user.name(), "locked")));

    assertThat(server.resource().reason()).isEqualTo("Connected");
    assertThat(server.resource().events("Unreachable")).isEmpty();
  }

  private Stream<Resource> everybody() {
    return Stream.concat(Stream.of(ann, bob), crowd.stream());
  }

  private Room room(String name) {
    String operator = server.admin().userId();
    return Room.create(synapse(), localpart(name), "preset: public_chat")
        .add(operator)
        .setLevel(operator, 100);
  }

  private static String rooms(String... entries) {
    return "rooms: [" + String.join(", ", entries) + "]";
  }

  private static String at(Room room, long level) {
    return "{room: '" + room.alias() + "', powerLevel: " + level + "}";
  }
}
