package dev.matrixops.plan.user;

import dev.matrixops.account.Account;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Mode;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Needs;
import dev.matrixops.plan.rooms.RoomFacts;
import dev.matrixops.plan.rooms.RoomLookup;
import java.util.Optional;
import java.util.function.Function;

/**
 * Judges a MatrixUser without a pass, from its account and perhaps its rooms. Whatever is suspected
 * gets a pass.
 */
public record Suspicion(boolean aboutAccount, int roomDigest) {
  /** {@code rooms} looks for one by its alias or ID. */
  public static Suspicion of(
      MatrixUser user,
      Access.Granted access,
      Intent intent,
      UserId operator,
      Optional<Account> account,
      Function<String, RoomLookup> rooms) {
    Observation seen = Observation.of(account, intent.now());
    UserGoal goal = UserGoal.of(user, access, intent, operator, seen);
    UserFacts facts = UserFacts.of(user, seen);
    if (Needs.hasRooms(user)) {
      facts =
          facts
              .with(RoomFacts.of(goal.rooms(facts).lookUp(rooms)), facts.placements())
              .knowing(UserFacts.Part.ROOMS);
    }
    UserPlan plan = UserPlanner.plan(goal, facts, Progress.NONE);
    MatrixUserStatus.IssuedToken token = user.status().accessToken();
    boolean outlawed =
        token != null && account.filter(row -> CredentialPlanner.suspects(token, row)).isPresent();
    boolean misreported =
        account
            .filter(
                row ->
                    !AccountState.of(row, user).toString().equals(user.status().state())
                        || !AccountState.admin(row, intent.authority())
                            .equals(Optional.ofNullable(user.status().admin())))
            .isPresent();
    boolean owesLogout =
        account.isPresent()
            && goal.terms().mode() == Mode.ENFORCE
            && facts.leaver().owesLogout(user, intent.now());
    return new Suspicion(
        !plan.isAccountInOrder() || outlawed || misreported || owesLogout, plan.roomDigest());
  }
}
