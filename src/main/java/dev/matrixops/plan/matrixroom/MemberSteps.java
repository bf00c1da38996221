package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverSpec;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.room.MemberAccount;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.RoomState.Presence;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The steps for places and levels. Older versions of the room only ever lose people. */
final class MemberSteps {
  private final RoomGoal goal;
  private final RoomEvidence evidence;
  private final Placing placing;
  private final Findings findings;
  private final Roster roster;

  /** By room ID, the room after the demotions so far, or two admins could both be the other one. */
  private final Map<String, RoomState> demoted = new HashMap<>();

  MemberSteps(RoomGoal goal, RoomEvidence evidence, Placing placing, Findings findings) {
    this.goal = goal;
    this.evidence = evidence;
    this.placing = placing;
    this.findings = findings;
    this.roster = new Roster(goal, evidence.rooms(), placing.states());
  }

  void planAll() {
    Set<UserId> all =
        new TreeSet<>(Comparator.comparing(UserId::localpart).thenComparing(UserId::serverName));
    all.addAll(goal.owners());
    all.addAll(
        roster.named(group -> findings.note("Groups that no MatrixUser is in: ", group, ".")));
    if (goal.spec().members() != null) {
      for (RoomState room : placing.states()) {
        Stream.concat(room.members().keySet().stream(), room.power().users().keySet().stream())
            .forEach(id -> UserId.parse(id).ifPresent(all::add));
      }
    }
    all.forEach(this::plan);
    roster.failures.forEach(findings::missed);
  }

  void plan(UserId id) {
    Entitlement due = roster.of(id);
    if (goal.spec().members() != null && !due.exempt()) {
      placing.versions().forEach(version -> takeAway(id, due, version));
    }
    RoomState room = placing.room().room();
    boolean newOwner = goal.owners().contains(id) && !room.departures().containsKey(id.toString());
    if ((due.listed() || newOwner) && !id.equals(goal.operator())) {
      give(id, due.level(), room);
    }
  }

  private void takeAway(UserId id, Entitlement due, RoomLookup.Found version) {
    RoomState room = version.room();
    Presence presence = room.presence(id);
    long level = room.power().of(id);
    long most = Math.max(room.power().usersDefault(), due.mayKeep().orElse(Long.MIN_VALUE));
    List<RoomWrite> steps = new ArrayList<>();
    if (level > most) {
      steps.add(new RoomWrite.Level(room.id(), id, level, most));
    }
    if (!due.mayStay() && (presence == Presence.JOINED || presence == Presence.INVITED)) {
      steps.add(new RoomWrite.Move(room.id(), id, presence, Presence.ABSENT));
    }
    if (steps.isEmpty() || (goal.isLocal(id) && evidence.account(id).appService())) {
      return;
    }
    findings.unlisted.add(id.toString());
    if (goal.unlisted() == MatrixRoomSpec.Unlisted.ALLOW) {
      return;
    }
    steps.forEach(step -> step.difference().ifPresent(findings.differences::add));
    if (goal.unlisted() != MatrixRoomSpec.Unlisted.REMOVE || isSpared(id, room, steps, most)) {
      return;
    }
    for (RoomWrite step : steps) {
      boolean kicks = step instanceof RoomWrite.Move;
      long needed = Math.max(kicks ? room.power().toKick() : room.power().toChange(), level + 1);
      if (findings.attempt(
              step, version, needed, kicks ? "end the membership of" : "lower the level of", id)
          && !kicks) {
        demoted.put(room.id(), demoted.getOrDefault(room.id(), room).withLevel(id, most));
      }
    }
  }

  /** Says why, if no power of the operator's would be a reason to take this away. */
  private boolean isSpared(UserId id, RoomState room, List<RoomWrite> steps, long most) {
    boolean deposes =
        most < room.power().toChange() || steps.stream().anyMatch(RoomWrite.Move.class::isInstance);
    if (goal.isLocal(id) && HomeserverRules.of(goal.homeserver()).protects(id.localpart())) {
      findings.refuse(
          Reason.PROTECTED,
          "The MatrixHomeserver's protectedLocalparts keep ",
          id,
          " from being removed. List or tolerate them.");
    } else if (room.power().of(id) > Math.max(placing.ceiling(), room.power().usersDefault())) {
      findings.refuse(
          Reason.ROOM_NOT_PERMITTED,
          "This namespace may not take a level above " + placing.ceiling() + " away from ",
          id,
          ". List or tolerate them.");
    } else if (deposes && demoted.getOrDefault(room.id(), room).isLastAdmin(id, goal.operator())) {
      findings.refuse(
          Reason.ROOM_NOT_PERMITTED,
          "",
          id,
          " is the last admin, and is neither removed nor demoted. Make another member an admin"
              + " first.");
    } else {
      return false;
    }
    return true;
  }

  private void give(UserId id, Optional<Long> wanted, RoomState room) {
    Presence presence = room.presence(id);
    long level = room.power().of(id);
    boolean promotes = wanted.filter(due -> due > level).isPresent();
    if (presence == Presence.JOINED && !promotes) {
      return;
    }
    Presence target = isJoinable(id) ? Presence.JOINED : Presence.INVITED;
    boolean inside = presence == Presence.JOINED || presence == target;
    if ((inside && !promotes)
        || !isEligible(id)
        || !(inside || admit(id, presence, target, room))
        || !promotes) {
      return;
    }
    RoomWrite step = new RoomWrite.Level(room.id(), id, level, wanted.orElseThrow());
    if (wanted.get() > placing.ceiling()) {
      step.difference().ifPresent(findings.differences::add);
      findings.refuse(
          Reason.ROOM_NOT_PERMITTED,
          "This namespace may give no level above " + placing.ceiling() + " to ",
          id,
          ". Lower powerLevel, or ask the owner of the MatrixHomeserver to raise"
              + " spec.tenants[].maxPowerLevel.");
    } else {
      // Nobody may demote an equal, so the operator stays above every level that it gives.
      findings.attempt(
          step,
          placing.room(),
          Math.max(room.power().toChange(), wanted.get() + 1),
          "give level " + wanted.get() + " to",
          id);
    }
  }

  private boolean admit(UserId id, Presence presence, Presence target, RoomState room) {
    RoomWrite step = new RoomWrite.Move(room.id(), id, presence, target);
    String leftBy = room.departures().getOrDefault(id.toString(), goal.operator().toString());
    if (presence == Presence.BANNED) {
      step.difference().ifPresent(findings.differences::add);
      findings.refuse(
          Reason.ROOM_NOT_PERMITTED,
          "The room has banned ",
          id,
          ", and the operator lifts no ban. Have a moderator lift it, or take them out of the"
              + " members.");
      return false;
    }
    if (target == Presence.INVITED && !leftBy.equals(goal.operator().toString())) {
      findings.note("Invited once, and not again: ", id, ".");
      return false;
    }
    if (target == Presence.JOINED && room.door().everybody()) {
      step.difference().ifPresent(findings.differences::add);
      return findings.steps.add(step);
    }
    return findings.attempt(step, placing.room(), room.power().toInvite(), "give a place to", id);
  }

  /**
   * An owner is one for good, so no room is made for a leaver, or for a name that is still free.
   */
  void checkOwners() {
    List<UserId> unfit = goal.owners().stream().filter(owner -> !isEligible(owner)).toList();
    if (findings.refusals().isEmpty()) {
      unfit.forEach(
          owner ->
              findings.refuse(
                  Reason.ROOM_NOT_PERMITTED,
                  "A locked, suspended or deactivated account becomes no owner: ",
                  owner,
                  ". Take it out of spec.owners."));
    }
  }

  /** Says why not, unless Git itself asks for that. */
  private boolean isEligible(UserId id) {
    if (!goal.isLocal(id)) {
      return true;
    }
    if (roster.isHeldBack(id)) {
      return false;
    }
    List<MatrixUser> awaited = roster.awaited(id);
    MemberAccount account = evidence.account(id);
    if (awaited.stream()
        .anyMatch(user -> !user.answered() || user.status().reports(Reason.PROGRESSING))) {
      findings.refuse(Reason.PROGRESSING, "The MatrixUsers of ", id, " are not ready yet.");
    } else if (!awaited.isEmpty()) {
      findings.refuse(
          Reason.USER_NOT_FOUND,
          "The MatrixUsers of ",
          id,
          " do not have their accounts, or have not set their passwords. Their status says why.");
    } else if (!account.exists() && !account.appService()) {
      findings.refuse(
          Reason.USER_NOT_FOUND, "There is no account ", id, ". Create it, or check the spelling.");
    } else if (account.barred()) {
      findings.note("Locked, suspended or deactivated, and so given nothing: ", id, ".");
    } else {
      return true;
    }
    return false;
  }

  /** Whoever may not manage an account may only invite it. A bridge's bot joins by itself. */
  private boolean isJoinable(UserId id) {
    MemberAccount account = evidence.account(id);
    return goal.isLocal(id)
        && account.exists()
        && goal.gate()
            .reach(goal.resource(), goal.homeserver(), id.localpart())
            .filter(
                grant ->
                    grant.trusted()
                        || (!account.appService()
                            && (!account.admin()
                                || grant.allows(MatrixHomeserverSpec.Permission.ADMIN))))
            .isPresent();
  }
}
