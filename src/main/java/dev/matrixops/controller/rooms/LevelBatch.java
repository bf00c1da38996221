package dev.matrixops.controller.rooms;

import dev.matrixops.api.Name;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.rooms.LevelQueue.Item;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.telemetry.Audit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Writes the levels that wait for one room as one event, after a last look at each. */
final class LevelBatch {
  final Set<Item> written = new HashSet<>();
  final Map<Item, Refusal> failed = new HashMap<>();

  private final Desk desk;
  private final Connection connection;
  private final String roomId;

  LevelBatch(Desk desk, Connection connection, String roomId) {
    this.desk = desk;
    this.connection = connection;
    this.roomId = roomId;
  }

  /** {@code wanted} says whether a ticket's resource still asks for what it did. */
  void write(List<Item> items, Predicate<Ticket> wanted) {
    List<Item> confirmed = confirm(items, wanted);
    if (confirmed.isEmpty()) {
      return;
    }
    try {
      connection
          .backend()
          .synapse()
          .observedBy(exchange -> confirmed.forEach(item -> audit(exchange, item.ticket())))
          .rooms()
          .setLevels(
              roomId,
              confirmed.stream()
                  .collect(
                      Collectors.toMap(
                          item -> item.ticket().request.id(),
                          item -> item.step().to(),
                          (one, other) -> one)));
    } catch (SynapseException e) {
      confirmed.forEach(item -> failed.put(item, desk.pace().explain(item.step(), e.failure())));
      return;
    }
    written.addAll(confirmed);
    // The passes that follow find their proof in the cache.
    desk.look(connection, roomId)
        .state()
        .ifPresent(
            room ->
                confirmed.stream()
                    .filter(
                        item -> room.power().of(item.ticket().request.id()) == item.step().from())
                    .forEach(item -> failed.put(item, Pace.notTaken(item.step()))));
  }

  /** Each is judged with those before it in place, or two admins could both be the other one. */
  private List<Item> confirm(List<Item> items, Predicate<Ticket> wanted) {
    List<Item> confirmed = new ArrayList<>();
    RoomLookup now = desk.look(connection, roomId);
    for (Item item : items) {
      if (now instanceof RoomLookup.Found found
          && wanted.test(item.ticket())
          && RoomPlanner.confirms(item.ticket().request, item.step(), found)) {
        confirmed.add(item);
        now = found.with(found.room().withLevel(item.ticket().request.id(), item.step().to()));
      }
    }
    return confirmed;
  }

  /** One line for each account, as if each had had a request of its own. */
  private void audit(Exchange shared, Ticket ticket) {
    Audit.record(
        new Exchange(
            shared.method(),
            shared.endpoint(),
            ticket.request.id().toString(),
            shared.fields(),
            shared.status(),
            shared.took()),
        ticket.user.getKind(),
        Name.of(ticket.user),
        ticket.repairsDrift ? Audit.Cause.DRIFT : Audit.Cause.SPEC,
        Optional.of(roomId));
  }
}
