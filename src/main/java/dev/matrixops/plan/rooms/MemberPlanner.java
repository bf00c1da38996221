package dev.matrixops.plan.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.Listing;
import dev.matrixops.plan.rooms.RoomStep.Kind;
import dev.matrixops.room.Power;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.RoomState.Presence;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The decision about one account in one room that may be touched. */
final class MemberPlanner {
  final List<Difference> differences = new ArrayList<>();
  final List<Refusal> refusals = new ArrayList<>();

  private final RoomRequest request;
  private final String name;
  private final RoomState room;
  private final OperatorAccess operatorAccess;
  private final UserId user;
  private final long level;
  private final List<RoomStep> work = new ArrayList<>();
  private final Set<Kind> preparations = EnumSet.noneOf(Kind.class);
  private final boolean announcing;
  private final Optional<Listing> listing;
  private RoomClaim claim;
  private boolean tracked = true;

  MemberPlanner(
      RoomRequest request,
      String name,
      RoomLookup.Found found,
      RoomClaim claim,
      Optional<Listing> listing,
      boolean announcing) {
    this.listing = listing;
    this.announcing = announcing;
    this.request = request;
    this.name = name;
    this.room = found.room();
    this.operatorAccess =
        new OperatorAccess(found, request.operator(), request.policy().takesAdmin());
    this.user = request.id();
    this.level = room.power().of(user);
    this.claim = claim.settled(level);
  }

  /** Puts the account into the room, at this level if there is one. */
  void join(Optional<Long> wanted, Eligibility eligibility) {
    boolean inside =
        room.presence(user) == Presence.JOINED || gain(step(Kind.JOIN, level), eligibility);
    if (wanted.isEmpty()) {
      return;
    }
    RoomStep step =
        step(Kind.SET_LEVEL, wanted.get() < level ? lowest(wanted.get()) : wanted.get());
    long ceiling = request.policy().ceiling(room).orElseThrow();
    if (wanted.get() > ceiling) {
      refusals.add(RoomRefusals.aboveCeiling(name, ceiling));
    } else if (step.restricts()) {
      attempt(step);
    } else if (step.to() != level && inside) {
      gain(step, eligibility);
    } else if (step.to() != level && eligibility.gains()) {
      step.difference().ifPresent(differences::add);
    }
  }

  /** Leaves no placement. */
  MemberPlanner untracked() {
    tracked = false;
    return this;
  }

  /** Lowers the level if it is above this. */
  void demote(long most) {
    if (level > lowest(most) && level != Power.UNLIMITED) {
      attempt(step(Kind.SET_LEVEL, lowest(most)));
    }
  }

  /** Takes the account out of the room, whoever put it in. */
  void leave() {
    boolean mayComeBack =
        announcing && room.door().isOpenToSome() && room.presence(user) != Presence.BANNED;
    if (mayComeBack) {
      refusals.add(RoomRefusals.announcing(user, name));
    }
    if (room.presence(user).isRemovable()) {
      attempt(step(Kind.REMOVE, level));
    } else if (!mayComeBack) {
      claim = claim.joined(false);
    }
    if (request.offboards()) {
      claim = claim.withoutLevel();
      if (level > room.power().usersDefault() && level != Power.UNLIMITED) {
        attempt(step(Kind.RESET_LEVEL, room.power().usersDefault()));
      }
    } else {
      resetLevel();
    }
  }

  /** Whether the room would be without an admin if the account were gone. */
  Optional<String> orphaned() {
    return room.dependsOn(user, request.operator()) && room.lineage().successor().isEmpty()
        ? Optional.of(name)
        : Optional.empty();
  }

  /** Whether the step does again what the operator has done before. */
  boolean repeats(RoomStep step) {
    return work.contains(step)
        && (step.kind() == Kind.JOIN
            ? claim.joined()
            : step.kind() == Kind.SET_LEVEL && claim.given().equals(Optional.of(step.to())));
  }

  /** Takes back what the operator gave, and no more. A place that a MatrixRoom lists stays. */
  void undo() {
    if (listing.isPresent()) {
      claim = claim.joined(false);
    }
    if (claim.joined()) {
      leave();
    } else {
      resetLevel();
    }
  }

  List<RoomStep> steps() {
    return Stream.concat(preparations.stream().map(kind -> step(kind, level)), work.stream())
        .toList();
  }

  /** What to remember, counting those of its steps that are about to run. */
  Optional<Placement> placement(Predicate<RoomStep> begun) {
    RoomClaim all = claim;
    for (RoomStep step : work) {
      all = begun.test(step) ? all.intending(step, room.power().usersDefault()) : all;
    }
    return tracked ? all.in(name, room.id()) : Optional.empty();
  }

  /** A level that somebody has changed since is theirs. An undo never promotes anybody. */
  private void resetLevel() {
    long usual = room.power().usersDefault();
    long former = Math.min(claim.former().orElse(usual), Math.max(level, usual));
    long back = former < level ? lowest(former) : former;
    if (claim.given().equals(Optional.of(level)) && back != level) {
      attempt(step(Kind.RESET_LEVEL, back));
    } else {
      claim = claim.withoutLevel();
    }
  }

  /** How far a demotion to this level goes. Of two declared levels the highest wins. */
  private long lowest(long wanted) {
    return Math.max(wanted, Math.min(level, listing.flatMap(Listing::level).orElse(wanted)));
  }

  private boolean gain(RoomStep step, Eligibility eligibility) {
    if (eligibility.gains()) {
      return attempt(step);
    }
    eligibility
        .surprise()
        .ifPresent(
            flag -> {
              step.difference().ifPresent(differences::add);
              refusals.add(RoomRefusals.unfit(user, name, flag));
            });
    return false;
  }

  /** Plans the step with what it takes, or says why not. */
  private boolean attempt(RoomStep step) {
    step.difference().ifPresent(differences::add);
    Optional<Refusal> objection = objection(step).or(() -> prepare(step));
    objection.ifPresentOrElse(refusals::add, () -> work.add(step));
    return objection.isEmpty();
  }

  /** What no power of the operator's would change. */
  private Optional<Refusal> objection(RoomStep step) {
    if (step.kind() == Kind.JOIN) {
      return room.presence(user) == Presence.BANNED
          ? Optional.of(RoomRefusals.banned(user, name))
          : Optional.empty();
    }
    if (level == Power.UNLIMITED) {
      return Optional.of(RoomRefusals.creator(user, name, step));
    }
    boolean deposes = step.kind() == Kind.REMOVE || step.to() < room.power().toChange();
    return deposes && room.isLastAdmin(user, request.operator())
        ? Optional.of(RoomRefusals.lastAdmin(user, name))
        : Optional.empty();
  }

  private Optional<Refusal> prepare(RoomStep step) {
    if (step.kind() == Kind.JOIN && room.door().everybody()) {
      return Optional.empty();
    }
    long needed = needed(step);
    Optional<Set<Kind>> way = operatorAccess.wayTo(needed);
    if (way.isPresent()) {
      preparations.addAll(way.get());
      return Optional.empty();
    }
    if (room.presence(request.operator()) == Presence.INVITED) {
      // Clients offer to promote members only.
      preparations.add(Kind.ENTER);
    }
    return Optional.of(RoomRefusals.powerless(user, step, operatorAccess, needed));
  }

  /** Nobody may kick or demote an equal, so the operator stays above every level that it gives. */
  private long needed(RoomStep step) {
    Power power = room.power();
    return step.kind() == Kind.JOIN
        ? power.toInvite()
        : Math.max(
            step.isLevel() ? power.toChange() : power.toKick(),
            Math.max(step.from(), step.to()) + 1);
  }

  private RoomStep step(Kind kind, long to) {
    return new RoomStep(kind, name, room.id(), level, to);
  }
}
