package dev.matrixops.controller.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Name;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Provenance;
import dev.matrixops.controller.rooms.LevelQueue.Item;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomFacts;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.plan.rooms.RoomRefusals;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.room.Power;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.Rooms;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import dev.matrixops.telemetry.Audit;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes the levels that wait for one room as one event, after a last look at each. */
final class LevelBatch {
  final Set<Item> written = new HashSet<>();
  final Map<Item, Refusal> failed = new HashMap<>();

  /** Those that a rate limit keeps waiting. */
  final Set<Item> delayed = new HashSet<>();

  private final SharedRooms shared;
  private final Connection connection;
  private final String roomId;

  LevelBatch(SharedRooms shared, Connection connection, String roomId) {
    this.shared = shared;
    this.connection = connection;
    this.roomId = roomId;
  }

  /** {@code wanted} says whether a resource still asks for what it did. */
  void write(List<Item> items, Predicate<PendingLevels> wanted) {
    if (!(look() instanceof RoomLookup.Found before)) {
      return;
    }
    Power power = before.room().power();
    List<Item> confirmed = confirm(items, wanted, before);
    List<Item> spelledOut =
        confirmed.stream()
            .filter(item -> power.users().containsKey(item.of().request.id().toString()))
            .toList();
    // An event that is nearly full has no room for new entries, which must not keep the others
    // back.
    if (send(confirmed, power) instanceof SynapseFailure.Refused
        && spelledOut.size() < confirmed.size()) {
      send(confirm(spelledOut, wanted, before), power);
    }
    if (!written.isEmpty()) {
      // The passes that follow find their proof in the cache.
      look()
          .state()
          .ifPresent(
              room ->
                  written.stream()
                      .filter(item -> room.power().of(item.of().request.id()) == item.step().from())
                      .forEach(item -> failed.put(item, RoomRefusals.notTaken(item.step()))));
    }
  }

  private @Nullable SynapseFailure send(List<Item> items, Power before) {
    items.forEach(failed::remove);
    Map<UserId, Long> levels =
        items.stream()
            .collect(
                Collectors.toMap(
                    item -> item.of().request.id(), item -> item.step().to(), (one, other) -> one));
    Rooms rooms =
        connection
            .backend()
            .synapse()
            .observedBy(exchange -> items.forEach(item -> audit(exchange, item)))
            .rooms();
    try {
      if (!items.isEmpty() && rooms.setLevels(roomId, before.users(), levels)) {
        written.addAll(items);
      }
      return null;
    } catch (SynapseException e) {
      items.forEach(item -> failed.put(item, shared.limits().explain(item.step(), e.failure())));
      if (e.failure() instanceof SynapseFailure.RateLimited) {
        delayed.addAll(items);
      }
      return e.failure();
    }
  }

  /** Each is judged with those before it in place, or two admins could both be the other one. */
  private List<Item> confirm(
      List<Item> items, Predicate<PendingLevels> wanted, RoomLookup.Found room) {
    RoomReader others =
        connection.rooms(shared.cache(), Instant.MIN, RoomReader.Patience.OF_A_SWEEP);
    List<Item> confirmed = new ArrayList<>();
    RoomLookup.Found now = room;
    for (Item item : items) {
      RoomRequest request = item.of().request;
      if (wanted.test(item.of())
          && RoomPlanner.confirms(
              request, RoomFacts.of(request.lookUp(others::look)).with(roomId, now), item.step())) {
        confirmed.add(item);
        now = now.with(now.room().withLevel(request.id(), item.step().to()));
      }
    }
    return confirmed;
  }

  private RoomLookup look() {
    return shared.look(connection, roomId, () -> false);
  }

  /** One line for each account, as if each had had a request of its own. */
  private void audit(Exchange joint, Item item) {
    PendingLevels levels = item.of();
    Audit.Cause cause = levels.repairsDrift ? Audit.Cause.DRIFT : Audit.Cause.SPEC;
    Audit.record(
        new Exchange(
            joint.method(),
            joint.endpoint(),
            levels.request.id().toString(),
            joint.fields(),
            joint.status(),
            joint.took()),
        levels.user.getKind(),
        Name.of(levels.user),
        levels.user.isMarkedForDeletion() ? Audit.Cause.DELETION : cause,
        Provenance.of(levels.user)
            .keys(item.step().difference().map(Provenance::change).orElse(""), roomId));
  }
}
