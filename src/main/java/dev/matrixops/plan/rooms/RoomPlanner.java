package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNull;

import dev.matrixops.api.MatrixUserSpec.Membership;
import dev.matrixops.api.MatrixUserSpec.Room;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.Refusal;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Decides what a MatrixUser does in rooms. A room and its upgrades count as one. */
public final class RoomPlanner {
  private final RoomRequest request;
  private final RoomFacts facts;
  private final List<Refusal> refusals = new ArrayList<>();
  private final List<MemberPlanner> members = new ArrayList<>();
  private final List<Placement> kept = new ArrayList<>();
  private final List<String> abandoned = new ArrayList<>();

  /** By room ID, the placements that no entry has answered for so far. */
  private final Map<String, Placement> open = new LinkedHashMap<>();

  /** The IDs of the rooms that entries name, or that have been planned for. */
  private final Set<String> covered = new HashSet<>();

  private RoomPlanner(RoomRequest request, RoomFacts facts) {
    this.request = request;
    this.facts = facts;
    request.placements().forEach(placement -> open.put(placement.roomId(), placement));
  }

  /** {@code facts} has what {@link RoomRequest#lookUp} asks for. */
  public static RoomPlan plan(RoomRequest request, RoomFacts facts, Eligibility eligibility) {
    return new RoomPlanner(request, facts).plan(eligibility);
  }

  /** Whether a level that was planned earlier can be written to the room as it is now. */
  public static boolean confirms(RoomRequest request, RoomFacts facts, RoomStep step) {
    List<RoomStep> steps =
        plan(request, facts, step.restricts() ? Eligibility.INELIGIBLE : Eligibility.ELIGIBLE)
            .steps();
    return steps.contains(step)
        && steps.stream()
            .noneMatch(other -> other.prepares() && other.roomId().equals(step.roomId()));
  }

  private RoomPlan plan(Eligibility eligibility) {
    Map<String, List<Room>> byRoom = new LinkedHashMap<>();
    List<Room> refused = new ArrayList<>();
    for (Room entry : request.entries()) {
      Optional<Refusal> objection = objection(entry);
      if (objection.isPresent()) {
        refusals.add(objection.get());
        refused.add(entry);
      } else {
        byRoom.computeIfAbsent(found(entry).room().id(), any -> new ArrayList<>()).add(entry);
      }
    }
    covered.addAll(byRoom.keySet());
    byRoom.values().forEach(entries -> follow(entries, eligibility));
    refused.forEach(this::keep);
    List<Room> unplaced =
        refused.stream()
            .filter(
                entry ->
                    request.placements().stream()
                        .noneMatch(placement -> placement.room().equals(entry.room())))
            .toList();
    while (!open.isEmpty()) {
      Placement next = open.values().iterator().next();
      if (unplaced.stream().anyMatch(entry -> mayName(entry, next))) {
        kept.add(next);
      } else {
        undo(next);
      }
      open.remove(next.roomId());
    }
    return new RoomPlan(members, refusals, kept, abandoned);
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
    if (!(facts.get(name) instanceof RoomLookup.Found found)) {
      return RoomRefusals.unseen(name, facts.get(name));
    }
    boolean trusted = policy.grant().trusted();
    // An upgrade takes the canonical alias away, and with it what made the room a managed one.
    boolean permitted =
        (joins(entry) ? List.of(found) : upgrades(found).versions())
            .stream().anyMatch(version -> policy.ceiling(version.room()).isPresent());
    Optional<String> successor = found.room().lineage().successor();
    if (successor.isPresent() && joins(entry) && (permitted || trusted)) {
      return Optional.of(RoomRefusals.upgraded(name, successor.get()));
    }
    if (permitted) {
      return Optional.empty();
    }
    return trusted && found.doubt().isPresent()
        ? found.doubt()
        : Optional.of(RoomRefusals.unmanaged(name, policy));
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
    RoomLookup.Found named = found(entry);
    Upgrades upgrades = upgrades(named);
    Map<String, Placement> before = new LinkedHashMap<>(open);
    Function<RoomLookup.Found, RoomClaim> claims = takeClaims(named, upgrades);
    MemberPlanner member = member(entry.room(), named, claims.apply(named));
    Optional<Long> level = Optional.ofNullable(entry.powerLevel());
    if (joins(entry)) {
      member.join(level, eligibility);
      // What was given in an earlier version lasts as long as the entry does.
      before.keySet().removeIf(id -> open.containsKey(id) || id.equals(named.room().id()));
      kept.addAll(before.values());
    } else {
      member.leave();
    }
    for (RoomLookup.Found other : upgrades.versions()) {
      if (!joins(entry) && covered.add(other.room().id())) {
        member(other.room().id(), other, claims.apply(other)).leave();
      } else if (level.isPresent() && covered.add(other.room().id())) {
        // Its record is that of the room that the entry names.
        member(other.room().id(), other, claims.apply(other)).untracked().demote(level.get());
      }
    }
    if (!joins(entry) || level.isPresent()) {
      upgrades.doubt().ifPresent(refusals::add);
    }
  }

  /** An entry that cannot be followed has not gone, so nothing of it is undone. */
  private void keep(Room entry) {
    Set<String> ids =
        facts.get(entry.room()) instanceof RoomLookup.Found found
            ? upgrades(found).versions().stream()
                .map(version -> version.room().id())
                .collect(Collectors.toSet())
            : Set.of();
    for (Placement placement : List.copyOf(open.values())) {
      if (placement.room().equals(entry.room()) || ids.contains(placement.roomId())) {
        kept.add(open.remove(placement.roomId()));
      }
    }
  }

  /**
   * Whether an entry that could not be read may be a new name for the placement's room. Another
   * server can be silent for good, so its alias counts only if the room claims it.
   */
  private boolean mayName(Room entry, Placement placement) {
    if (!(facts.get(entry.room()) instanceof RoomLookup.Unread unread)) {
      return false;
    }
    Optional<RoomState> room = facts.get(placement.roomId()).state();
    if (unread.subject().startsWith("!")) {
      return room.flatMap(state -> state.lineage().successor())
          .equals(Optional.of(unread.subject()));
    }
    return entry.room().endsWith(":" + request.operator().serverName())
        || room.filter(state -> state.otherAliases().contains(entry.room())).isPresent();
  }

  private void undo(Placement placement) {
    // After an alias has moved, it would name the wrong room.
    String name = request.lists(placement.room()) ? placement.roomId() : placement.room();
    RoomLookup lookup = facts.get(placement.roomId());
    if (lookup instanceof RoomLookup.Unread unread) {
      refusals.add(unread.why());
      kept.add(placement);
    } else if (lookup instanceof RoomLookup.Found found) {
      undo(placement, name, found);
    } else if (request.policy().managed().isEmpty()) {
      abandoned.add(name);
    }
  }

  private void undo(Placement placement, String name, RoomLookup.Found found) {
    Upgrades upgrades = upgrades(found);
    Optional<Refusal> doubt = upgrades.doubt();
    // A version that could not be read may lead on to the room that the entry names now.
    boolean mayBeListed = doubt.isPresent() && request.lists(placement.room());
    if (!mayBeListed
        && upgrades.versions().stream()
            .anyMatch(version -> request.policy().manages(version.room()))) {
      Function<RoomLookup.Found, RoomClaim> claims = takeClaims(found, upgrades);
      for (RoomLookup.Found version : upgrades.versions()) {
        String id = version.room().id();
        if (covered.add(id)) {
          // An upgrade moves the alias too.
          boolean named =
              id.equals(placement.roomId()) && version.room().lineage().successor().isEmpty();
          member(named ? name : id, version, claims.apply(version)).undo();
        }
      }
    } else {
      doubt =
          doubt.or(
              () ->
                  upgrades.versions().stream()
                      .flatMap(version -> version.doubt().stream())
                      .findFirst());
      if (doubt.isEmpty()) {
        abandoned.add(name);
      }
    }
    if (doubt.isPresent()) {
      refusals.add(doubt.get());
      kept.add(placement);
    }
  }

  /**
   * What the operator answers for in each version of the room. An upgrade copies the levels, and
   * invites the members to follow. A demotion reaches back into the earlier versions.
   */
  private Function<RoomLookup.Found, RoomClaim> takeClaims(
      RoomLookup.Found named, Upgrades upgrades) {
    Map<String, RoomClaim> inherited = new LinkedHashMap<>();
    RoomClaim claim = RoomClaim.NONE;
    for (RoomLookup.Found version : upgrades.versions()) {
      String id = version.room().id();
      if (open.containsKey(id) && (id.equals(named.room().id()) || !covered.contains(id))) {
        claim = RoomClaim.of(requireNonNull(open.remove(id))).after(claim);
      }
      inherited.put(id, claim);
    }
    RoomClaim latest = claim;
    return version -> {
      RoomClaim own = requireNonNull(inherited.get(version.room().id()));
      long level = version.room().power().of(request.id());
      return own.settled(level).given().equals(Optional.of(level))
          ? own
          : latest.joined(own.joined());
    };
  }

  private MemberPlanner member(String name, RoomLookup.Found room, RoomClaim claim) {
    MemberPlanner member =
        new MemberPlanner(
            request,
            name,
            room,
            claim,
            request.listing(upgrades(room).versions()),
            facts.announcing());
    members.add(member);
    return member;
  }

  private Upgrades upgrades(RoomLookup.Found room) {
    return Upgrades.of(room, facts::get);
  }

  private RoomLookup.Found found(Room entry) {
    return (RoomLookup.Found) facts.get(entry.room());
  }

  private static boolean joins(Room entry) {
    return entry.membership() != Membership.LEAVE;
  }
}
