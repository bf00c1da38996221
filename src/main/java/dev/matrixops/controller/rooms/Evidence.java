package dev.matrixops.controller.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.rooms.Eligibility;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.rooms.RoomPlanner;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.room.RoomState;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The rooms as one pass sees them. What the sweep has read is good enough to find that nothing is
 * to be done. A new spec, a write, and forgetting a placement each take a look of their own.
 */
final class Evidence {
  private final Desk desk;
  private final Connection connection;
  private final Instant start;
  private final Map<String, RoomLookup> lookups = new HashMap<>();
  private Instant since;

  Evidence(Desk desk, Connection connection, Pass<MatrixUser> pass, HomeserverRules rules) {
    this.desk = desk;
    this.connection = connection;
    this.start = pass.start;
    this.since =
        pass.resource().answered() ? start.minus(rules.sweepInterval().multipliedBy(2)) : start;
  }

  RoomPlan plan(RoomRequest request, Eligibility eligibility) {
    if (lookups.isEmpty()) {
      survey(request);
    }
    RoomPlan plan = RoomPlanner.plan(request, lookups, eligibility);
    if (since.isBefore(start) && (!plan.steps().isEmpty() || forgets(request, plan))) {
      since = start;
      survey(request);
      return RoomPlanner.plan(request, lookups, eligibility);
    }
    return plan;
  }

  /** The digest of the plan that the sweep would make of these rooms. */
  int digest(RoomRequest request) {
    return RoomPlanner.plan(request, lookups, Eligibility.ELIGIBLE).digest();
  }

  /** Reads one room again. Empty if that failed, or the room is gone. */
  Optional<RoomState> refresh(String roomId) {
    RoomLookup now = desk.look(connection, roomId);
    replace(roomId, any -> now);
    return now.state();
  }

  /** After a write by the level queue, which leaves its own look at the room in the cache. */
  void forget() {
    lookups.clear();
  }

  /** Synapse's answer to a join says that it has happened. */
  void joined(String roomId, UserId user) {
    replace(roomId, found -> found.with(found.room().withMember(user)));
  }

  private void replace(String roomId, Function<RoomLookup.Found, RoomLookup> change) {
    lookups.replaceAll(
        (name, old) ->
            old instanceof RoomLookup.Found found && found.room().id().equals(roomId)
                ? change.apply(found)
                : old);
  }

  private void survey(RoomRequest request) {
    lookups.putAll(
        desk.cache().survey(connection.backend().synapse(), request.operator(), since).of(request));
    // A placement that this pass adds is looked for under its ID.
    List.copyOf(lookups.values())
        .forEach(lookup -> lookup.state().ifPresent(room -> lookups.put(room.id(), lookup)));
  }

  private static boolean forgets(RoomRequest request, RoomPlan plan) {
    return !plan.placements(any -> false).stream()
        .map(Placement::roomId)
        .toList()
        .containsAll(request.placements().stream().map(Placement::roomId).toList());
  }
}
