package dev.matrixops.preview;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.user.Progress;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.plan.user.UserGoal;
import dev.matrixops.plan.user.UserPlan;
import dev.matrixops.plan.user.UserPlanner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** All that the planner needs for one MatrixUser. */
record Draft(Subject<MatrixUser> subject, UserGoal goal, UserFacts facts) {
  UserPlan plan() {
    return UserPlanner.plan(goal, facts, Progress.NONE);
  }

  Observation seen() {
    return facts.seen();
  }

  Draft with(UserFacts more) {
    return new Draft(subject, goal, more);
  }

  /** As if the resource held its account already. */
  Draft holding() {
    return new Draft(subject, seen().account().map(goal::holding).orElse(goal), facts);
  }

  /** As if these identities belonged to nobody. */
  Draft freeing(Set<Identity> freed) {
    Observation seen = seen();
    Map<Identity, UserId> holders = new HashMap<>(seen.holders());
    holders.keySet().removeIf(freed::contains);
    return with(
        facts.with(
            new Observation(
                seen.account(),
                holders,
                seen.devices(),
                seen.uploads(),
                seen.time(),
                seen.unread())));
  }

  /** The addresses and external IDs that the account gives up. */
  Stream<Identity> released() {
    List<Identity> before =
        seen().account().stream()
            .flatMap(
                account ->
                    Stream.of(Field.THREEPIDS, Field.EXTERNAL_IDS)
                        .flatMap(field -> account.identities(field).stream()))
            .toList();
    Optional<Account> after = before.isEmpty() ? Optional.empty() : plan().outcome();
    return before.stream()
        .filter(identity -> after.filter(account -> !account.has(identity)).isPresent())
        .map(Identity::canonical);
  }
}
