package dev.matrixops.plan.pass;

import dev.matrixops.account.Attribute;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Step;
import java.util.List;
import java.util.stream.Stream;

/**
 * The first two writes to an account that does not exist yet. They cannot be one: Synapse has no
 * request that only creates, so the lists would replace those of anybody who has just taken the
 * name.
 *
 * @param lists the addresses and links, which go in one write once the account has proved to be new
 */
public record NewAccount(Step.Create creation, List<Attribute.Identities> lists) {

  /** {@code plan} must be one that creates. */
  public static NewAccount of(Plan plan) {
    List<Step> steps = plan.steps();
    // A link is a way in, so any restriction is tried before it.
    return new NewAccount(
        (Step.Create) steps.get(0),
        steps.stream().anyMatch(Step::restricts)
            ? List.of()
            : steps.stream().flatMap(NewAccount::list).toList());
  }

  private static Stream<Attribute.Identities> list(Step step) {
    return step instanceof Step.Change change
            && change.attribute() instanceof Attribute.Identities list
        ? Stream.of(list)
        : Stream.empty();
  }
}
