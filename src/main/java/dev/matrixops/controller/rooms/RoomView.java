package dev.matrixops.controller.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.authority.Refusals;
import dev.matrixops.controller.homeserver.Connection;
import dev.matrixops.controller.report.Pass;
import dev.matrixops.http.Workload;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.plan.rooms.RoomFacts;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.room.RoomState;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** The rooms as one pass sees them. */
final class RoomView {
  private final Pass<MatrixUser> pass;
  private final Connection connection;
  private final SharedRooms shared;
  private final Duration sweepInterval;
  private RoomFacts facts = RoomFacts.of(Map.of());
  private Instant since = Instant.MIN;

  RoomView(
      Pass<MatrixUser> pass, Connection connection, SharedRooms shared, Duration sweepInterval) {
    this.pass = pass;
    this.connection = connection;
    this.shared = shared;
    this.sweepInterval = sweepInterval;
  }

  RoomFacts facts() {
    return facts;
  }

  /**
   * {@code unsettled} has the rooms in which a level may still land, so that no look at them
   * counts.
   */
  void read(Part part, RoomRequest request, Set<String> unsettled) {
    MatrixUser user = pass.resource();
    RoomFacts before = facts;
    boolean late = part == Part.SLOW_ROOMS;
    boolean fresh =
        late
            ? before.fresh()
            : part == Part.FRESH_ROOMS
                || !user.answered()
                || (request.keepsOut() && !user.settled());
    boolean announcing = before.announcing();
    if (!late) {
      announcing =
          fresh
              && (request.keepsOut() || !request.placements().isEmpty())
              && isAnnouncing(request.id());
      since = fresh ? shared.clock().instant() : pass.start.minus(sweepInterval.multipliedBy(2));
    }
    RoomReader reader =
        connection.rooms(
            shared.cache(),
            since,
            late ? RoomReader.Patience.until(pass::isOutdated) : RoomReader.Patience.NONE);
    Function<String, RoomLookup> look =
        name -> {
          boolean answered =
              late
                  && before.lookups().containsKey(name)
                  && !before.slow().contains(before.get(name));
          RoomLookup lookup = answered ? before.get(name) : reader.look(name);
          return lookup
              .state()
              .map(RoomState::id)
              .filter(unsettled::contains)
              .map(RoomView::busy)
              .orElse(lookup);
        };
    facts = new RoomFacts(request.lookUp(look), fresh, announcing);
  }

  /**
   * Looks through all managed rooms for an offboarded account. Those that have been through that
   * share one look for each full check.
   */
  List<String> toLeave(RoomRequest request, Duration fullCheckInterval) {
    Instant oldest = pass.start.minus(fullCheckInterval);
    Instant asked = pass.history.askedAt();
    RoomReader reader =
        connection.rooms(
            shared.managed(), asked.isAfter(oldest) ? asked : oldest, RoomReader.Patience.NONE);
    List<String> rooms = request.toLeave(reader.candidates(request.policy()), reader::look);
    shared.managed().retain(reader);
    return rooms;
  }

  /** Reads one room again. Empty if that failed, or the room is gone. */
  Optional<RoomState> refresh(String roomId, BooleanSupplier impatient) {
    RoomLookup now = shared.look(connection, roomId, impatient);
    facts = facts.with(roomId, now);
    return now.state();
  }

  /** Only a look that follows the end of an announcement shows that a removal has lasted. */
  void refreshAfterRemoval(String roomId, UserId user, BooleanSupplier impatient) {
    facts = facts.announcing(facts.announcing() || isAnnouncing(user));
    refresh(roomId, impatient);
  }

  /** Synapse's answer to a join says that it has happened. */
  void joined(String roomId, UserId user) {
    if (facts.get(roomId) instanceof RoomLookup.Found found) {
      facts = facts.with(roomId, found.with(found.room().withMember(user)));
    }
  }

  private boolean isAnnouncing(UserId user) {
    try {
      return connection
          .backend()
          .synapse()
          .abandoningIf(() -> true)
          .rooms()
          .isAnnouncingProfile(user);
    } catch (SynapseException e) {
      // A proxy that never passes this request on must not keep a removal from being confirmed.
      return !(e.failure() instanceof SynapseFailure.NotAdminApi
          || e.failure() instanceof SynapseFailure.Refused);
    }
  }

  private static RoomLookup busy(String roomId) {
    return new RoomLookup.Unread(
        Refusals.of(new SynapseFailure.Busy(Workload.room(roomId).name())), roomId, true);
  }
}
