package dev.matrixops.plan.matrixroom;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan.Standing;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomRefusals;
import dev.matrixops.plan.rooms.Upgrades;
import dev.matrixops.room.NewRoom;
import dev.matrixops.room.StateEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides whether a MatrixRoom may write its room, and puts what it writes into one order. */
public final class MatrixRoomPlanner {
  private final RoomGoal goal;
  private final MatrixRoom resource;
  private final String name;
  private final RoomEvidence evidence;
  private final Findings findings;

  private MatrixRoomPlanner(RoomGoal goal, RoomEvidence evidence) {
    this.goal = goal;
    this.resource = goal.resource();
    this.name = goal.spec().room();
    this.evidence = evidence;
    this.findings = new Findings(goal);
  }

  public static MatrixRoomPlan plan(RoomGoal goal, RoomEvidence evidence) {
    return goal.problem()
        .map(MatrixRoomPlan::refused)
        .orElseGet(() -> new MatrixRoomPlanner(goal, evidence).plan());
  }

  /** The steps for one account alone, so that each can be confirmed right before it runs. */
  public static Set<RoomWrite> planFor(
      UserId id, RoomGoal goal, RoomEvidence evidence, Placing placing) {
    Findings findings = new Findings(goal);
    new MemberSteps(goal, evidence, placing, findings).plan(id);
    return findings.steps;
  }

  /** The local accounts that the plan would look different for, if they were no ordinary ones. */
  public static List<UserId> assumedAccounts(RoomGoal goal, MatrixRoomPlan plan) {
    Stream<UserId> stepping =
        plan.steps().stream().flatMap(step -> RoomWrite.userOf(step).stream());
    return Stream.concat(stepping, plan.unlisted().stream().map(goal::id))
        .filter(goal::isLocal)
        .distinct()
        .toList();
  }

  private MatrixRoomPlan plan() {
    String claimed = resource.status().origin() == null ? null : resource.status().roomId();
    if (claimed == null && !goal.policy().permitsAny()) {
      return MatrixRoomPlan.refused(RoomRefusals.unmanaged(name, goal.policy()));
    }
    RoomLookup lookup = evidence.rooms().apply(requireNonNullElse(claimed, name));
    if (lookup instanceof RoomLookup.Found found) {
      return forExisting(found, claimed != null);
    }
    if (lookup instanceof RoomLookup.Unread unread) {
      return MatrixRoomPlan.refused(unread.why());
    }
    OptionalLong ceiling = goal.policy().ceiling(name);
    if (claimed == null && ceiling.isEmpty()) {
      return MatrixRoomPlan.refused(RoomRefusals.unmanaged(name, goal.policy()));
    }
    return lookup instanceof RoomLookup.NoAlias
        ? forAbsent(ceiling.orElseThrow())
        : MatrixRoomPlan.refused(deserted(claimed));
  }

  private Refusal deserted(@Nullable String claimed) {
    if (claimed == null && name.startsWith("#")) {
      return new Refusal(
          Reason.ROOM_NOT_FOUND,
          name
              + " points at a room that nobody here is in. Synapse may still be creating it. If"
              + " this lasts, delete the alias.",
          Optional.of(Duration.ZERO));
    }
    return new Refusal(
        Reason.ROOM_NOT_FOUND,
        "Nobody on this homeserver is in "
            + requireNonNullElse(claimed, name)
            + (claimed == null
                ? ". Have somebody join it, or correct spec.room."
                : " any more, and the operator never re-creates a room. To get a new one, delete"
                    + " this resource and apply it again."));
  }

  /** Only Synapse knows all that the room lacks, such as encryption by the server's default. */
  private Refusal halfMade() {
    return new Refusal(
        Reason.ROOM_NOT_FOUND,
        "Synapse has not finished creating "
            + name
            + ". If this lasts, look for the cause in Synapse's log, and delete the alias.",
        Optional.of(Duration.ZERO));
  }

  private MatrixRoomPlan forAbsent(long ceiling) {
    Difference missing = new Difference(Field.ROOM, name, "");
    if (goal.mode() == Mode.OBSERVE) {
      findings.differences.add(missing);
      return result(
          Standing.ASIDE,
          Optional.empty(),
          List.of(
              new Refusal(
                  Reason.DRIFTED, name + " does not exist. Set spec.mode: Enforce to create it.")));
    }
    if (!goal.owners().isEmpty() && ceiling < BlankRoom.ADMIN) {
      return MatrixRoomPlan.refused(
          new Refusal(
              Reason.ROOM_NOT_PERMITTED,
              "Owners outrank the level "
                  + ceiling
                  + " that this namespace may give. Leave out spec.owners, or ask the owner of the"
                  + " MatrixHomeserver to raise spec.tenants[].maxPowerLevel to 100."));
    }
    Placing blank = new Placing(List.of(BlankRoom.of(goal, evidence.newVersion())), ceiling);
    MemberSteps members = new MemberSteps(goal, evidence, blank, findings);
    members.checkOwners();
    if (!findings.refusals().isEmpty()) {
      return result(Standing.ASIDE, Optional.empty(), findings.refusals());
    }
    new SettingSteps(goal, evidence, blank.room(), findings).plan(List.of());
    members.planAll();
    List<StateEvent> initial =
        findings.steps.stream()
            .flatMap(
                step ->
                    step instanceof RoomWrite.SetState set
                            && set.roomId().equals(name)
                            && set.stage() != RoomWrite.Stage.AVATAR
                        ? Stream.of(set.event())
                        : Stream.empty())
            .toList();
    findings.steps.add(
        new RoomWrite.Create(
            new NewRoom(
                name,
                blank.room().room().settings().space(),
                requireNonNullElse(resource.getMetadata().getUid(), ""),
                goal.owners().stream().map(UserId::toString).toList(),
                initial)));
    return result(Standing.CREATE, Optional.of(blank), findings.refusals());
  }

  private MatrixRoomPlan forExisting(RoomLookup.Found found, boolean claimed) {
    Upgrades upgrades = Upgrades.of(found, evidence.rooms());
    Placing versions = new Placing(upgrades.versions(), 0);
    RoomLookup.Found latest = versions.room();
    if (upgrades.doubt().isPresent() && latest.room().lineage().successor().isPresent()) {
      return MatrixRoomPlan.refused(upgrades.doubt().get());
    }
    boolean created =
        claimed
            ? resource.status().origin() == MatrixUserStatus.Origin.CREATED
            : versions.isMarkedFor(resource, goal.operator());
    if (created && !claimed && !latest.room().settings().hasLevels()) {
      return MatrixRoomPlan.refused(halfMade());
    }
    // A moderator must not be able to take a room out of Git by changing its canonical alias.
    OptionalLong ceiling =
        LongStream.concat(
                goal.policy().ceiling(latest.room()).stream(),
                created ? goal.policy().ceiling(name).stream() : LongStream.empty())
            .max();
    if (ceiling.isEmpty()) {
      return MatrixRoomPlan.refused(
          latest
              .doubt()
              .filter(any -> claimed || goal.policy().grant().trusted())
              .orElseGet(() -> RoomRefusals.unmanaged(name, goal.policy())));
    }
    Placing placing = new Placing(upgrades.versions(), ceiling.getAsLong());
    Optional<Refusal> conflict =
        goal.mode() == Mode.ENFORCE ? conflict(placing, claimed || created) : Optional.empty();
    if (conflict.isPresent()) {
      return MatrixRoomPlan.refused(conflict.get());
    }
    upgrades.doubt().ifPresent(findings::missed);
    SettingSteps settings = new SettingSteps(goal, evidence, latest, findings);
    settings.plan(placing.older());
    if (name.startsWith("#") && pointsAt(placing) && created) {
      settings.keepAlias();
    }
    new MemberSteps(goal, evidence, placing, findings).planAll();
    boolean adopts = Boolean.TRUE.equals(goal.spec().adopt());
    if (goal.mode() == Mode.OBSERVE || !(claimed || created || adopts)) {
      return standAside(placing, claimed || created || adopts);
    }
    if (goal.unlisted() == MatrixRoomSpec.Unlisted.REPORT && !findings.unlisted.isEmpty()) {
      String advice = " in " + name + ". List or tolerate them, or set spec.unlisted: Remove.";
      findings.unlisted.forEach(
          id ->
              findings.refuse(
                  Reason.DRIFTED, "Nothing declares the place or the level of ", id, advice));
    }
    return result(
        claimed || created ? Standing.HELD : Standing.ADOPT,
        Optional.of(placing),
        findings.refusals());
  }

  /** Says so if the alias has gone, or leads elsewhere. The resource stays with its room. */
  private boolean pointsAt(Placing placing) {
    RoomLookup lookup = evidence.rooms().apply(name);
    if (lookup.state().filter(room -> placing.includes(room.id())).isPresent()) {
      return true;
    }
    String id = placing.room().room().id();
    findings.refuse(
        lookup instanceof RoomLookup.Unread unread
            ? unread.why()
            : new Refusal(
                Reason.DRIFTED,
                name
                    + " no longer points at this resource's room, "
                    + id
                    + ". Point it there again, or re-create the resource."));
    return false;
  }

  /** Anybody can take an alias first, so even a room that matches is written only when told to. */
  private MatrixRoomPlan standAside(Placing placing, boolean mayEnforce) {
    String differs =
        " differs in " + Field.list(Difference.fields(List.copyOf(findings.differences)));
    String unlisted =
        findings.unlisted.isEmpty() ? "" : " Unlisted: " + Findings.some(findings.unlisted) + ".";
    List<Refusal> refusals = new ArrayList<>();
    if (findings.differences.isEmpty()) {
      refusals.addAll(findings.refusals());
      if (goal.mode() == Mode.ENFORCE) {
        findings.note("The operator writes nothing to ", name, " until spec.adopt is true.");
      }
    } else if (goal.mode() == Mode.OBSERVE) {
      refusals.add(
          new Refusal(
              Reason.DRIFTED,
              name
                  + differs
                  + ". Update the spec, or set spec.mode: Enforce"
                  + (mayEnforce ? "" : " and spec.adopt: true")
                  + (findings.unlisted.isEmpty()
                          || goal.unlisted() != MatrixRoomSpec.Unlisted.REPORT
                      ? ""
                      : " and spec.unlisted: Remove")
                  + " to repair it."
                  + unlisted));
    } else {
      refusals.add(
          new Refusal(
              Reason.ADOPTION_REQUIRED,
              name
                  + " already exists, was created by "
                  + placing.room().room().settings().creator()
                  + ", and"
                  + differs
                  + ". If it is the room that you mean, set spec.adopt: true to take it over."));
    }
    return result(Standing.ASIDE, Optional.of(placing), refusals);
  }

  /**
   * Whoever has the room keeps it. Of two that both have it, as after a restore, the older does.
   */
  private Optional<Refusal> conflict(Placing placing, boolean held) {
    Comparator<MatrixRoom> age =
        Comparator.comparing(
                (MatrixRoom room) -> room.getMetadata().getCreationTimestamp(),
                Comparator.nullsLast(Comparator.<String>naturalOrder()))
            .thenComparing(Name::of);
    return goal.gate()
        .cluster()
        .rooms()
        .filter(other -> !Name.of(other).equals(Name.of(resource)))
        .filter(
            other ->
                (other.status().origin() != null && placing.includes(other.status().roomId()))
                    || (other.spec().room().equals(name)
                        && placing.isMarkedFor(other, goal.operator())))
        .filter(other -> !held || age.compare(other, resource) < 0)
        .filter(other -> goal.gate().enforcing(other, goal.server()).isPresent())
        .min(age)
        .map(
            owner ->
                new Refusal(
                    Reason.CONFLICT,
                    name
                        + " is managed by "
                        + (goal.policy().grant().trusted()
                                || Name.of(owner).namespace().equals(Name.of(resource).namespace())
                            ? "MatrixRoom " + Name.of(owner)
                            : "a MatrixRoom in another namespace")
                        + ". Delete one of the two resources, or set one to mode: Observe."));
  }

  private MatrixRoomPlan result(
      Standing standing, Optional<Placing> placing, List<Refusal> refusals) {
    return new MatrixRoomPlan(
        standing,
        placing,
        findings.steps.stream().sorted(Comparator.comparing(RoomWrite::stage)).toList(),
        List.copyOf(findings.differences),
        findings.unlisted,
        refusals,
        findings.notes(),
        findings.partial);
  }
}
