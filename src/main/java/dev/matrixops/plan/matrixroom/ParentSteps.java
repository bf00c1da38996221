package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomRefusals;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.StateEvent;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The steps that put a room into spaces and take it out. The room names each of its parents, first
 * and last, so that no record is needed of where it is listed.
 */
final class ParentSteps {
  private final RoomGoal goal;
  private final RoomEvidence evidence;
  private final RoomLookup.Found found;
  private final RoomState room;
  private final Findings findings;
  private final Set<String> declared = new HashSet<>();

  /** The IDs of the declared spaces that list the room, or are about to. */
  private final Set<String> usable = new HashSet<>();

  /** The aliases and IDs of the declared spaces whose reads have failed. */
  private final Set<String> unread = new HashSet<>();

  private boolean allFound = true;

  ParentSteps(RoomGoal goal, RoomEvidence evidence, RoomLookup.Found found, Findings findings) {
    this.goal = goal;
    this.evidence = evidence;
    this.found = found;
    this.room = found.room();
    this.findings = findings;
  }

  void plan() {
    List<String> parents = goal.spec().parents();
    if (parents == null) {
      return;
    }
    for (String name : parents) {
      RoomLookup lookup = evidence.rooms().apply(heldRoom(name).orElse(name));
      if (lookup instanceof RoomLookup.Found parent) {
        add(name, parent);
      } else if (lookup instanceof RoomLookup.Unread failed) {
        findings.refuse(failed.why());
        unread.add(failed.subject());
      } else {
        findings.refuse(
            Reason.ROOM_NOT_FOUND,
            "There is no space ",
            name,
            ". Create it, or correct spec.parents.");
        allFound = false;
      }
    }
    if (areAllKnown()) {
      room.settings().parents().stream()
          .filter(id -> !declared.contains(id))
          .sorted()
          .forEach(this::remove);
    }
  }

  /** Whether each declared space exists, and has been read. */
  boolean areAllKnown() {
    return unread.isEmpty() && allFound;
  }

  /**
   * The IDs of the spaces whose members may come in. One that has a way in keeps it while it may be
   * a declared space that could not be read.
   */
  NavigableSet<String> waysIn() {
    NavigableSet<String> ids = new TreeSet<>(usable);
    room.door().membersOf().stream().filter(this::mayBeUnreadParent).forEach(ids::add);
    return ids;
  }

  private boolean mayBeUnreadParent(String id) {
    if (unread.isEmpty()) {
      return false;
    }
    return unread.stream().anyMatch(name -> name.startsWith("#") || name.equals(id))
        || (id.startsWith("!")
            && evidence
                .rooms()
                .apply(id)
                .state()
                .flatMap(space -> space.lineage().predecessor())
                .filter(unread::contains)
                .isPresent());
  }

  private void add(String name, RoomLookup.Found named) {
    RoomLookup.Found parent = evidence.latest(named);
    RoomState space = parent.room();
    declared.addAll(List.of(name, space.id(), named.room().id()));
    space.lineage().predecessor().ifPresent(declared::add);
    boolean listed = space.settings().children().contains(room.id());
    Difference change = new Difference(Field.PARENTS, "in " + name, "not in " + name);
    if (goal.policy().ceiling(space).isEmpty()) {
      parent.doubt().ifPresent(any -> unread.add(space.id()));
      findings.refuse(parent.doubt().orElseGet(() -> RoomRefusals.unmanaged(name, goal.policy())));
    } else if (!space.settings().space()) {
      findings.refuse(Reason.INVALID_SPEC, "", name, " is no space. Correct spec.parents.");
    } else if (isSomebodyElses(name, space)) {
      findings.refuse(
          Reason.ROOM_NOT_FOUND,
          "The MatrixRoom for ",
          name,
          " does not have that space. If it is the one that you mean, set spec.adopt: true there.");
    } else {
      if (!room.settings().parents().contains(space.id())) {
        link(found, StateEvent.PARENT, space.id(), true, change);
      }
      if (listed || link(parent, StateEvent.CHILD, room.id(), true, change)) {
        usable.add(space.id());
      }
    }
  }

  /** A MatrixRoom stays with its space wherever the alias goes, and so do the rooms in it. */
  private Optional<String> heldRoom(String name) {
    return claimants(name).stream()
        .filter(other -> other.status().origin() != null)
        .min(Comparator.comparing(Name::of))
        .map(other -> other.status().roomId());
  }

  /** Its members would otherwise get into this room, only because they took an alias first. */
  private boolean isSomebodyElses(String name, RoomState space) {
    List<MatrixRoom> claimants = claimants(name);
    return !claimants.isEmpty()
        && !space.settings().creator().equals(goal.operator().toString())
        && claimants.stream()
            .noneMatch(
                other ->
                    other.status().origin() != null || Boolean.TRUE.equals(other.spec().adopt()));
  }

  /** The MatrixRooms that may have this alias. A tenant's count only if the platform has none. */
  private List<MatrixRoom> claimants(String name) {
    List<MatrixRoom> trusted = claimants(name, Grant::trusted);
    return trusted.isEmpty()
        ? claimants(name, grant -> goal.policy().with(grant).ceiling(name).isPresent())
        : trusted;
  }

  private List<MatrixRoom> claimants(String name, Predicate<Grant> counts) {
    return goal.gate()
        .cluster()
        .rooms()
        .filter(other -> name.startsWith("#") && other.spec().room().equals(name))
        .filter(other -> goal.gate().enforcing(other, goal.server()).filter(counts).isPresent())
        .toList();
  }

  private void remove(String id) {
    RoomLookup lookup = id.startsWith("!") ? evidence.rooms().apply(id) : new RoomLookup.NoRoom();
    if (lookup instanceof RoomLookup.Unread failed) {
      findings.refuse(failed.why());
      return;
    }
    boolean permitted =
        lookup.state().filter(space -> goal.policy().ceiling(space).isPresent()).isPresent();
    String name = permitted ? lookup.state().flatMap(RoomState::alias).orElse(id) : id;
    Difference change = new Difference(Field.PARENTS, "not in " + name, "in " + name);
    if (lookup instanceof RoomLookup.Found parent
        && parent.room().settings().children().contains(room.id())) {
      if (permitted) {
        link(parent, StateEvent.CHILD, room.id(), false, change);
      } else {
        findings.differences.add(change);
        findings.refuse(
            Reason.ROOM_NOT_PERMITTED,
            "The room is also in ",
            name,
            ", which this resource may not change. Take it out there, or add that space to the"
                + " managed rooms and to spec.parents.");
      }
    } else {
      link(found, StateEvent.PARENT, id, false, change);
    }
  }

  private boolean link(
      RoomLookup.Found in, String type, String other, boolean on, Difference change) {
    var event =
        new StateEvent(
            type, other, on ? Map.of("via", List.of(goal.operator().serverName())) : Map.of());
    return findings.attempt(
        new RoomWrite.SetState(in.room().id(), event, change),
        in,
        in.room().settings().levelFor(type),
        "change",
        Field.PARENTS);
  }
}
