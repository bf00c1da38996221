package dev.matrixops.matrixroom;

import dev.matrixops.accounts.AccountStory;
import dev.matrixops.fixture.Call;
import dev.matrixops.fixture.Fault;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Resource;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.RoomRecord;
import dev.matrixops.stack.Json;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A story on a homeserver that manages the test's own rooms, with no rate limit in the way. */
abstract class MatrixRoomStory extends AccountStory {
  static final Predicate<Call> JOIN = Call.to("POST", "/v1/join/");
  static final Predicate<Call> KICK = Call.to("POST", "/kick");
  static final Predicate<Call> READ =
      call -> call.method().equals("GET") && call.path().endsWith("/state");
  static final Fault BROKEN = Fault.matrixError(500, "M_UNKNOWN", "Internal server error");

  /** No full check comes to repair what the passes and the sweeps have left. */
  static final String NO_FULL_CHECKS = "drift: {sweepInterval: 1s, fullCheckInterval: 1h}";

  Homeserver server;
  String operatorId;

  /** Connects, with more of the spec as YAML lines. */
  final void manage(String more) {
    server =
        homeserver(
            Json.merge(
                Json.of(namespace().expand("{managedRooms: ['#${ns}-*'], liftOwnRateLimit: true}")),
                Json.of(namespace().expand(more))));
    operatorId = server.admin().userId();
  }

  final RoomRecord seen(Resource room) {
    return RoomRecord.of(synapse(), room);
  }

  /** Somebody else's private room, to which the operator is invited as an admin. */
  final Room existing(String name, Object settings) {
    return Room.create(synapse(), localpart(name), settings).admit(operatorId, 100);
  }

  /** Accounts that no MatrixUser declares. Returns the ID of the first. */
  final String accounts(String... names) {
    Stream.of(names).forEach(name -> byHand(name, "{}"));
    return id(names[0]);
  }

  final void approve() {
    server.resource().annotate("matrixops.dev/approve-removals", UUID.randomUUID().toString());
  }
}
