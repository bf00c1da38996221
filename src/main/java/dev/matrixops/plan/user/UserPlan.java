package dev.matrixops.plan.user;

import dev.matrixops.account.Account;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Difference;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.rooms.RoomPlan;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * All that is left to do for one MatrixUser. The operator executes it, the plan command prints it,
 * and a sweep asks whether it is empty.
 *
 * @param account how the resource stands to the account, and how that differs now
 * @param desired with the avatar's URL, as far as that is known
 * @param outcome the account after the steps
 * @param rooms present once the rooms are known well enough to act
 * @param refusals why the account will still differ after the steps, the gravest first
 * @param roomRefusals the same for its rooms
 * @param unrepaired the differences that are left alone, because another writer keeps causing them
 * @param orphanedRooms the declared rooms that a deactivation leaves without an admin
 * @param remark a sentence for the status, or nothing
 */
public record UserPlan(
    List<PlannedStep> steps,
    Plan account,
    DesiredAccount desired,
    Optional<Account> outcome,
    Optional<RoomPlan> rooms,
    List<Refusal> refusals,
    List<Refusal> roomRefusals,
    List<Difference> unrepaired,
    List<String> orphanedRooms,
    String remark) {

  public Plan.Standing standing() {
    return account.standing();
  }

  public Optional<Refusal> refusal() {
    return refusals.stream().findFirst().or(() -> RoomPlan.sum(roomRefusals));
  }

  public <T extends UserStep> Stream<T> steps(Class<T> kind) {
    return steps.stream().map(PlannedStep::step).filter(kind::isInstance).map(kind::cast);
  }

  /** Whether the account is as the spec has it. A read that failed says nothing about that. */
  public boolean isAccountInOrder() {
    return account.differences().isEmpty()
        && standing() != Plan.Standing.ADOPT
        && account.refusal().filter(why -> why.retry().isEmpty()).isEmpty();
  }

  /** A hash of what is amiss in rooms, or 0 if nothing is. */
  public int roomDigest() {
    return rooms.map(RoomPlan::digest).orElse(0);
  }
}
