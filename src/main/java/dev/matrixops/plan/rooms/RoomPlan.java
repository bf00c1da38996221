package dev.matrixops.plan.rooms;

import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.AccountPlanner;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Terms;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What to do in all rooms of one account. A refusal in one room stands beside steps in others. */
public final class RoomPlan {
  private static final int QUOTED = 3;

  private final List<MemberPlanner> members;
  private final List<Refusal> refusals;
  private final List<Placement> kept;
  private final List<String> abandoned;

  RoomPlan(
      List<MemberPlanner> members,
      List<Refusal> refusals,
      List<Placement> kept,
      List<String> abandoned) {
    this.members = members;
    this.refusals =
        Stream.concat(
                refusals.stream(), members.stream().flatMap(member -> member.refusals.stream()))
            .distinct()
            .toList();
    this.kept = kept;
    this.abandoned = abandoned;
  }

  /** One refusal for many. What a retry may mend comes first, and then what a person must. */
  public static Optional<Refusal> sum(List<Refusal> refusals) {
    List<Refusal> sorted =
        refusals.stream()
            .sorted(
                Comparator.comparing((Refusal one) -> one.retry().isEmpty())
                    .thenComparing(one -> one.reason().state() != Reason.State.STALLED))
            .toList();
    List<String> messages = sorted.stream().map(Refusal::message).distinct().toList();
    String text =
        messages.stream().limit(QUOTED).collect(Collectors.joining(" "))
            + (messages.size() > QUOTED ? " And " + (messages.size() - QUOTED) + " more." : "");
    return sorted.stream()
        .findFirst()
        .map(first -> new Refusal(first.reason(), text, first.retry()));
  }

  public List<Difference> differences() {
    return members.stream().flatMap(member -> member.differences.stream()).toList();
  }

  /** Room by room, in the order in which they must run. */
  public List<RoomStep> steps() {
    return members.stream().flatMap(member -> member.steps().stream()).toList();
  }

  /** Why the rooms will still differ from the spec after the steps. */
  public List<Refusal> refusals() {
    return refusals;
  }

  /** The rooms in which something was to be undone, but that are no longer managed. */
  public List<String> abandoned() {
    return abandoned;
  }

  /** The rooms that would be without an admin if the account were gone. */
  public List<String> orphaned() {
    return members.stream().flatMap(member -> member.orphaned().stream()).toList();
  }

  /**
   * Whether the step gives again what the operator has given before, and somebody has taken away.
   */
  public boolean repeats(RoomStep step) {
    return !step.restricts() && members.stream().anyMatch(member -> member.repeats(step));
  }

  /** What the status must hold before the {@code begun} steps run. */
  public List<Placement> placements(Predicate<RoomStep> begun) {
    return Stream.concat(
            kept.stream(), members.stream().flatMap(member -> member.placement(begun).stream()))
        .collect(
            Collectors.toMap(
                Placement::roomId, placement -> placement, (first, second) -> first, TreeMap::new))
        .values()
        .stream()
        .toList();
  }

  /** A hash of what is amiss, or 0 if nothing is. A read that failed says nothing about that. */
  public int digest() {
    List<?> amiss =
        Stream.of(
                differences(),
                steps(),
                refusals.stream().filter(refusal -> refusal.retry().isEmpty()).toList())
            .flatMap(List::stream)
            .toList();
    return amiss.isEmpty() ? 0 : amiss.hashCode() | 1;
  }

  /** Whether rooms can change the account's plan, which they do by {@link #amend}. */
  public static boolean bearsOn(Plan plan, Observation seen, Terms terms) {
    return terms.mode() == Mode.OBSERVE
        ? seen.account().isPresent()
            && plan.refusal().filter(refusal -> refusal.reason() != Reason.DRIFTED).isEmpty()
        : plan.standing() == Plan.Standing.ADOPT && !terms.adopt();
  }

  /** An account that is only observed, or is taken up because it matches, must match here too. */
  public Plan amend(Plan plan, UserId id, Mode mode, boolean mayEnforce) {
    List<Difference> all =
        Stream.concat(plan.differences().stream(), differences().stream()).toList();
    String differs = " differs in " + Field.list(Difference.fields(all));
    Optional<Refusal> drift =
        mode == Mode.OBSERVE
            ? AccountPlanner.drifted(id, all, mayEnforce)
            : Optional.of(
                new Refusal(
                    Reason.ADOPTION_REQUIRED,
                    id
                        + " already exists and"
                        + differs
                        + ". Set spec.adopt: true to take it over."));
    Optional<Refusal> refusal = all.isEmpty() ? sum(refusals) : drift;
    return refusal.isEmpty() ? plan : new Plan(Plan.Standing.ASIDE, all, List.of(), refusal);
  }
}
