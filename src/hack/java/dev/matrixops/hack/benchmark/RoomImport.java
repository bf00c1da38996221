package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.heading;
import static dev.matrixops.hack.benchmark.Report.row;
import static dev.matrixops.hack.benchmark.Report.seconds;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.StackFailure;
import dev.matrixops.stack.Synapse;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Puts each user into half of 20 rooms, with a power level in every one. */
final class RoomImport {
  private static final int ROOMS = 20;
  private static final int ROOMS_PER_USER = 10;
  private static final int LEVEL = 10;
  private static final String OPERATOR = "operator";

  private final Rig rig;
  private final int users;

  RoomImport(Rig rig, int users) {
    this.rig = rig;
    this.users = users;
  }

  void run() {
    heading("%d users, each with a level in %d of %d rooms", users, ROOMS_PER_USER, ROOMS);
    List<String> ids = manageRooms(rig, ROOMS);
    Rig.inParallel(4, users, this::createUser);
    long writes = rig.kubernetesWrites();

    double time =
        seconds(
            () -> {
              rig.operator.start();
              rig.await(() -> rig.synced() >= users);
            });

    Metrics metrics = rig.operator.metrics();
    row(
        "Process start to all Ready",
        "%.0f s, %.0f ms per membership",
        time,
        1000 * time / users / ROOMS_PER_USER);
    row(
        "Synapse requests per user",
        "%.1f, of which %.1f read a room's state",
        metrics.sum(Rig.REQUESTS) / users,
        metrics.sum(Rig.REQUESTS, "endpoint", "/_synapse/admin/v1/rooms/{room}/state") / users);
    row("Kubernetes writes per user", "%.2f", (rig.kubernetesWrites() - writes) / (double) users);
    IntSummaryStatistics events = ids.stream().mapToInt(this::levelEvents).summaryStatistics();
    row(
        "Power level events",
        "%d in all; at most %d in a room, or %.2f for every 10 of its users",
        events.getSum(),
        events.getMax(),
        10.0 * events.getMax() * ROOMS / ROOMS_PER_USER / users);
    requireAllPlaced(ids);
    // The first sweep may have begun before the last level was written.
    rig.awaitSweep();
    Scenarios.quietSweep(rig, users);
    row("Peak RSS", "%.0f MiB", rig.peakRssMib());
  }

  /** Creates managed rooms, lifts the operator's rate limit, and returns the rooms' IDs. */
  static List<String> manageRooms(Rig rig, int count) {
    String operator = Http.segment(rig.synapse.userId(OPERATOR));
    rig.synapse
        .admin()
        .post(
            "/_synapse/admin/v1/users/" + operator + "/override_ratelimit",
            "{messages_per_second: 0, burst_count: 0}")
        .orFail();
    rig.configureHomeserver("managedRooms: ['#room-*']");
    return IntStream.range(0, count).mapToObj(number -> createRoom(rig, number)).toList();
  }

  /** Every other room is private. */
  private static String createRoom(Rig rig, int number) {
    String operator = rig.synapse.userId(OPERATOR);
    JsonNode settings =
        Json.object(
                "room_alias_name",
                "room-" + number,
                "room_version",
                "11",
                "invite",
                List.of(operator))
            .put("preset", number % 2 == 0 ? "private_chat" : "public_chat")
            .set(
                "power_level_content_override",
                Json.object(
                    "users", Map.of(operator, 100, rig.synapse.userId(Synapse.ADMIN), 100)));
    return rig.synapse
        .admin()
        .post("/_matrix/client/v3/createRoom", settings)
        .orFail()
        .path("room_id")
        .asText();
  }

  private void createUser(int number) {
    List<Map<String, Object>> rooms =
        IntStream.range(number, number + ROOMS_PER_USER)
            .mapToObj(
                room ->
                    Map.<String, Object>of(
                        "room",
                        "#room-" + room % ROOMS + ":" + rig.synapse.serverName(),
                        "powerLevel",
                        LEVEL))
            .toList();
    rig.create(
        "MatrixUser",
        Rig.name(number),
        Map.of("userId", Rig.name(number), "rooms", rooms),
        Map.of());
  }

  /** As the room's history has them, less the one that it was created with. */
  private int levelEvents(String roomId) {
    String filter = Http.segment(Json.of("types: [m.room.power_levels]").toString());
    return rig.synapse
            .admin()
            .get(
                "/_matrix/client/v3/rooms/"
                    + Http.segment(roomId)
                    + "/messages?dir=b&limit=1000&filter="
                    + filter)
            .orFail()
            .path("chunk")
            .size()
        - 1;
  }

  private void requireAllPlaced(List<String> ids) {
    long placed = 0;
    for (String id : ids) {
      String room = "/_matrix/client/v3/rooms/" + Http.segment(id);
      JsonNode members = rig.synapse.admin().get(room + "/joined_members").orFail().path("joined");
      placed +=
          rig.synapse
              .admin()
              .get(room + "/state/m.room.power_levels")
              .orFail()
              .path("users")
              .propertyStream()
              .filter(level -> level.getValue().asInt() == LEVEL && members.has(level.getKey()))
              .count();
    }
    if (placed != (long) users * ROOMS_PER_USER) {
      throw new StackFailure(
          "All users are Ready, but only " + placed + " memberships have their level.");
    }
    row("Memberships with their level, in Synapse", "%d", placed);
  }
}
