package dev.matrixops.plan.rooms;

import dev.matrixops.api.MatrixUserSpec.Membership;
import dev.matrixops.api.MatrixUserSpec.Room;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.Refusal;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Decides what a MatrixUser does in rooms. The operator, its sweep and the plan command ask here.
 */
public final class RoomPlanner {
  private final RoomRequest request;
  private final Map<String, RoomLookup> survey;
  private final List<Refusal> refusals = new ArrayList<>();
  private final List<MemberPlanner> placings = new ArrayList<>();
  private final List<Placement> kept = new ArrayList<>();
  private final List<String> abandoned = new ArrayList<>();

  /** By room ID, the placements that no entry has answered for so far. */
  private final Map<String, Placement> open = new LinkedHashMap<>();

  private RoomPlanner(RoomRequest request, Map<String, RoomLookup> survey) {
    this.request = request;
    this.survey = survey;
    request.placements().forEach(placement -> open.put(placement.roomId(), placement));
  }

  /** {@code survey} has a lookup for each of {@link RoomRequest#names}. */
  public static RoomPlan plan(
      RoomRequest request, Map<String, RoomLookup> survey, Eligibility eligibility) {
    return new RoomPlanner(request, survey).plan(eligibility);
  }

  /** Whether a level that was planned earlier can be written to the room as it is now. */
  public static boolean confirms(RoomRequest request, RoomStep step, RoomLookup.Found now) {
    RoomPolicy policy = request.policy();
    RoomClaim claim =
        request.placements().stream()
            .filter(placement -> placement.roomId().equals(step.roomId()))
            .map(RoomClaim::of)
            .findAny()
            .orElse(RoomClaim.NONE);
    MemberPlanner placing = new MemberPlanner(request, step.name(), now, claim);
    if (step.kind() == RoomStep.Kind.RESET_LEVEL && policy.manages(now.room())) {
      placing.undo();
    } else if (policy.ceiling(now.room()).isPresent()) {
      placing.join(
          Optional.of(step.to()), step.restricts() ? Eligibility.INELIGIBLE : Eligibility.ELIGIBLE);
    }
    List<RoomStep> steps = placing.steps();
    return steps.contains(step) && steps.stream().noneMatch(RoomStep::prepares);
  }

  private RoomPlan plan(Eligibility eligibility) {
    Map<String, List<Room>> byRoom = new LinkedHashMap<>();
    List<Room> refused = new ArrayList<>();
    for (Room entry : request.entries()) {
      objection(entry)
          .ifPresentOrElse(
              objection -> {
                refusals.add(objection);
                refused.add(entry);
              },
              () ->
                  byRoom
                      .computeIfAbsent(found(entry).room().id(), any -> new ArrayList<>())
                      .add(entry));
    }
    byRoom.values().forEach(entries -> follow(entries, eligibility));
    refused.forEach(this::keep);
    open.values().forEach(this::undo);
    return new RoomPlan(placings, refusals, kept, abandoned);
  }

  private Optional<Refusal> objection(Room entry) {
    String name = entry.room();
    RoomPolicy policy = request.policy();
    if (entry.membership() == Membership.UNKNOWN) {
      return Optional.of(RoomRefusals.unknownMembership(name));
    }
    if (!policy.permitsAny()) {
      return Optional.of(RoomRefusals.unmanaged(name, policy));
    }
    if (!(lookup(name) instanceof RoomLookup.Found found)) {
      return RoomRefusals.unseen(name, lookup(name));
    }
    boolean permitted = policy.ceiling(found.room()).isPresent();
    // An upgrade takes the canonical alias away, and with it what made the room a managed one.
    return found
        .room()
        .lineage()
        .successor()
        .filter(any -> joins(entry) && (permitted || policy.grant().trusted()))
        .map(successor -> RoomRefusals.upgraded(name, successor))
        .or(
            () ->
                permitted
                    ? Optional.empty()
                    : Optional.of(
                        found
                            .doubt()
                            .filter(any -> policy.grant().trusted())
                            .orElse(RoomRefusals.unmanaged(name, policy))));
  }

  /** Plans for the entries that name one room. */
  private void follow(List<Room> entries, Eligibility eligibility) {
    Room entry = entries.get(0);
    if (entries.stream()
        .anyMatch(
            other ->
                joins(other) != joins(entry)
                    || !Objects.equals(other.powerLevel(), entry.powerLevel()))) {
      refusals.add(RoomRefusals.contradictory(entries.stream().map(Room::room).toList()));
      entries.forEach(this::keep);
      return;
    }
    MemberPlanner placing =
        new MemberPlanner(request, entry.room(), found(entry), takeClaim(found(entry).room()));
    placings.add(placing);
    if (joins(entry)) {
      placing.join(Optional.ofNullable(entry.powerLevel()), eligibility);
    } else {
      placing.leave();
    }
  }

  /** An upgrade copies the levels but not the members. The old room stays readable to those. */
  private RoomClaim takeClaim(RoomState room) {
    Optional<RoomClaim> inherited =
        room.lineage()
            .predecessor()
            .map(open::get)
            .filter(old -> !request.lists(old.roomId()) && isReplacedBy(old, room))
            .map(old -> open.remove(old.roomId()))
            .map(old -> RoomClaim.of(old).joined(false));
    return Optional.ofNullable(open.remove(room.id()))
        .map(RoomClaim::of)
        .or(() -> inherited)
        .orElse(RoomClaim.NONE);
  }

  private boolean isReplacedBy(Placement old, RoomState room) {
    return lookup(old.roomId())
        .state()
        .flatMap(state -> state.lineage().successor())
        .equals(Optional.of(room.id()));
  }

  /** An entry that cannot be followed has not gone, so nothing of it is undone. */
  private void keep(Room entry) {
    Optional<String> id = lookup(entry.room()).state().map(RoomState::id);
    for (Placement placement : List.copyOf(open.values())) {
      if (placement.room().equals(entry.room()) || id.equals(Optional.of(placement.roomId()))) {
        kept.add(placement);
        open.remove(placement.roomId());
      }
    }
  }

  private void undo(Placement placement) {
    // After an alias has moved, it would name the wrong room.
    String name = request.lists(placement.room()) ? placement.roomId() : placement.room();
    RoomLookup lookup = lookup(placement.roomId());
    if (lookup instanceof RoomLookup.Found found && request.policy().manages(found.room())) {
      MemberPlanner placing = new MemberPlanner(request, name, found, RoomClaim.of(placement));
      placings.add(placing);
      placing.undo();
      return;
    }
    Optional<Refusal> doubt =
        lookup instanceof RoomLookup.Found found
            ? found.doubt()
            : RoomRefusals.unseen(name, lookup).filter(any -> lookup instanceof RoomLookup.Unread);
    if (doubt.isPresent()) {
      refusals.add(doubt.get());
      kept.add(placement);
    } else if (lookup instanceof RoomLookup.Found || request.policy().managed().isEmpty()) {
      abandoned.add(name);
    }
  }

  private RoomLookup lookup(String name) {
    return survey.getOrDefault(name, new RoomLookup.NoRoom());
  }

  private RoomLookup.Found found(Room entry) {
    return (RoomLookup.Found) lookup(entry.room());
  }

  private static boolean joins(Room entry) {
    return entry.membership() != Membership.LEAVE;
  }
}
