package dev.matrixops.plan.matrixroom;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.RemovalLimit;
import dev.matrixops.room.RoomState;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okio.ByteString;

/**
 * All that is left to do for one MatrixRoom. The operator executes it, the plan command prints it,
 * and a sweep asks whether it has changed.
 *
 * @param placing for a room that is yet to be created, the room as it will be then
 * @param steps in the order in which they run. They are what would be done if the standing were not
 *     {@code ASIDE}.
 * @param unlisted who has a place or a level that nothing declares
 * @param refusals why the room will still differ afterwards
 * @param notes what a person should know, though it is no fault
 * @param partial whether a failed read may have hidden somebody who is to lose something
 */
public record MatrixRoomPlan(
    Plan.Standing standing,
    Optional<Placing> placing,
    List<RoomWrite> steps,
    List<Difference> differences,
    SortedSet<String> unlisted,
    List<Refusal> refusals,
    List<String> notes,
    boolean partial) {

  static MatrixRoomPlan refused(Refusal why) {
    return new MatrixRoomPlan(
        Plan.Standing.ASIDE,
        Optional.empty(),
        List.of(),
        List.of(),
        new TreeSet<>(),
        List.of(why),
        List.of(),
        why.retry().isPresent());
  }

  /** The steps that are to run. */
  public Stream<RoomWrite> writes() {
    return standing == Plan.Standing.ASIDE ? Stream.empty() : steps.stream();
  }

  public Set<Loss> losses() {
    return writes().flatMap(step -> Loss.of(step).stream()).collect(Collectors.toSet());
  }

  /** The accounts that are to lose a place or a level. */
  public SortedSet<String> losers() {
    return losses().stream().map(Loss::userId).collect(Collectors.toCollection(TreeSet::new));
  }

  /** Whether nothing is left to do for the step's account, as when somebody else was quicker. */
  public boolean hasDropped(RoomWrite step) {
    Optional<UserId> user = RoomWrite.userOf(step);
    return placing.isPresent()
        && user.isPresent()
        && steps.stream().noneMatch(left -> RoomWrite.userOf(left).equals(user));
  }

  /** Whether a read has failed, so that the plan says nothing about the room. */
  public boolean isUnread() {
    return partial && placing.isEmpty();
  }

  /** What the removal limit judges: those who are to lose something, and have no approval yet. */
  public RemovalLimit.Batch batch(MatrixRoom resource, Set<Loss> approved) {
    List<Loss> open = losses().stream().filter(loss -> !approved.contains(loss)).toList();
    SortedSet<String> accounts =
        open.stream().map(Loss::userId).collect(Collectors.toCollection(TreeSet::new));
    List<String> asked =
        open.stream().map(loss -> loss.userId() + " " + loss.level()).sorted().toList();
    String digest =
        ByteString.encodeUtf8(resource.generation() + " " + asked).sha256().hex().substring(0, 16);
    return new RemovalLimit.Batch(
        accounts,
        digest,
        "Taking access away from "
            + accounts.size()
            + " unlisted ("
            + Findings.some(accounts)
            + ")",
        // What is held stays held, though a failed read makes it look smaller.
        partial && resource.status().removalHold() != null
            ? Optional.of("a failed read may hide more")
            : Optional.empty());
  }

  /** How many have joined, apart from the operator. */
  public long members(UserId operator) {
    return placing.stream()
        .flatMap(found -> found.room().room().members().entrySet().stream())
        .filter(
            member ->
                member.getValue() == RoomState.Presence.JOINED
                    && !member.getKey().equals(operator.toString()))
        .count();
  }

  /** A hash of all that the status and the next pass rest on. */
  public int digest(UserId operator) {
    return Objects.hash(
        standing,
        placing.map(found -> found.room().room().id()),
        members(operator),
        steps,
        differences,
        unlisted,
        refusals,
        notes);
  }
}
