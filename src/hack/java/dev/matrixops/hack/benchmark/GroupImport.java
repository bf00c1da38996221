package dev.matrixops.hack.benchmark;

import static dev.matrixops.hack.benchmark.Report.heading;
import static dev.matrixops.hack.benchmark.Report.row;

import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.Metrics;
import dev.matrixops.stack.StackFailure;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Puts people into half of 20 private rooms each, through groups, beside a bare client. */
final class GroupImport {
  private static final int ROOMS = 20;
  private static final int ROOMS_PER_PERSON = 10;

  private final Rig rig;
  private final Rig bare;
  private final int people;
  private final int places;

  GroupImport(Rig rig, Rig bare, int people) {
    this.rig = rig;
    this.bare = bare;
    this.people = people;
    this.places = people * ROOMS_PER_PERSON;
  }

  void run() {
    heading(
        "%d people in %d of %d MatrixRooms each; a user below is one place in a room",
        people, ROOMS_PER_PERSON, ROOMS);
    rig.configureHomeserver("{managedRooms: ['#room-*'], liftOwnRateLimit: true}");
    Rig.inParallel(4, people, this::createPerson);
    rig.operator.start();
    rig.await(() -> rig.synced() >= people);
    List<String> bareRooms =
        IntStream.range(0, ROOMS)
            .mapToObj(
                number ->
                    bare.synapse
                        .admin()
                        .post("/_matrix/client/v3/createRoom", "preset: private_chat")
                        .orFail()
                        .path("room_id")
                        .asText())
            .toList();
    long writes = rig.kubernetesWrites();
    double requests = rig.operator.metrics().sum(Rig.REQUESTS);
    rig.operator.signal("STOP");
    IntStream.range(0, ROOMS).forEach(this::createRoom);

    new Race(rig, bare, places)
        .run(
            this::placed,
            (after, upTo) ->
                Rig.inParallel(
                    Floor.THREADS, upTo - after, number -> join(bareRooms, after + number - 1)));

    row(
        "Synapse requests for each place",
        "%.2f",
        (rig.operator.metrics().sum(Rig.REQUESTS) - requests) / places);
    row(
        "Kubernetes writes for each room",
        "%.1f",
        (rig.kubernetesWrites() - writes) / (double) ROOMS);
    requireAllPlaced();
    rig.awaitSweep();
    Scenarios.quietSweep(rig, people);
    row("Peak RSS", "%.0f MiB", rig.peakRssMib());
  }

  private void createPerson(int number) {
    List<String> groups =
        IntStream.range(number, number + ROOMS_PER_PERSON)
            .mapToObj(room -> "group-" + room % ROOMS)
            .toList();
    rig.create(
        "MatrixUser",
        Rig.name(number),
        Map.of("userId", Rig.name(number), "groups", groups),
        Map.of());
    bare.synapse
        .admin()
        .put(
            "/_synapse/admin/v2/users/" + Http.segment(bare.synapse.userId(Rig.name(number))), "{}")
        .orFail();
  }

  private void createRoom(int number) {
    rig.create(
        "MatrixRoom",
        "room-" + number,
        Map.of(
            "room",
            "#room-" + number + ":" + rig.synapse.serverName(),
            "unlisted",
            "Remove",
            "members",
            List.of(Map.of("group", "group-" + number))),
        Map.of());
  }

  /** The last place counts once every room is Ready. */
  private int placed() {
    Metrics metrics = rig.operator.metrics();
    int joins =
        (int)
            metrics.sum(
                Rig.REQUESTS, "endpoint", "/_synapse/admin/v1/join/{room}", "status", "200");
    return metrics.sum("matrixops_resources", "kind", "MatrixRoom", "reason", "Synced") == ROOMS
        ? places
        : Math.min(joins, places - 1);
  }

  /** One request has Synapse make both the invitation and the join. */
  private void join(List<String> rooms, int place) {
    int person = place / ROOMS_PER_PERSON + 1;
    String room = rooms.get((person + place % ROOMS_PER_PERSON) % ROOMS);
    bare.synapse
        .admin()
        .post(
            "/_synapse/admin/v1/join/" + Http.segment(room),
            Json.object("user_id", bare.synapse.userId(Rig.name(person))))
        .orFail();
  }

  private void requireAllPlaced() {
    long joined =
        rig.all("MatrixRoom").list().getItems().stream()
            .map(room -> Json.of(room).at("/status/roomId").asText())
            .mapToLong(
                id ->
                    rig.synapse
                            .admin()
                            .get("/_synapse/admin/v1/rooms/" + Http.segment(id) + "/members")
                            .orFail()
                            .path("total")
                            .asLong()
                        - 1)
            .sum();
    if (joined != places) {
      throw new StackFailure(
          "All rooms are Ready, but Synapse has " + joined + " of " + places + " places.");
    }
  }
}
