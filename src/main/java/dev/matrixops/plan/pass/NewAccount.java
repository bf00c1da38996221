package dev.matrixops.plan.pass;

import dev.matrixops.account.Attribute;
import dev.matrixops.account.Identity;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.plan.DesiredAccount;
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
 * @param claimed those of their entries that the claim from before the creation is to cover, which
 *     spares a status write in between. It is empty if the spec asks for anything more, such as a
 *     password: an account that merely looks finished must not get that without {@code adopt}.
 */
public record NewAccount(
    Step.Create creation, List<Attribute.Identities> lists, List<Identity> claimed) {

  /** {@code plan} must be one that creates. */
  public static NewAccount of(Plan plan, DesiredAccount desired, MatrixUserSpec spec) {
    List<Step> rest = plan.steps().subList(1, plan.steps().size());
    // A link is a way in, so it waits for any restriction.
    List<Attribute.Identities> lists =
        rest.stream().anyMatch(Step::restricts)
            ? List.of()
            : rest.stream().flatMap(NewAccount::list).toList();
    boolean complete =
        lists.size() == rest.size()
            && desired.attributes().keySet().containsAll(desired.fields())
            && (spec.rooms() == null || spec.rooms().isEmpty());
    return new NewAccount(
        (Step.Create) plan.steps().get(0),
        lists,
        complete ? lists.stream().flatMap(list -> list.members().stream()).toList() : List.of());
  }

  private static Stream<Attribute.Identities> list(Step step) {
    return step instanceof Step.Change change
            && change.attribute() instanceof Attribute.Identities list
        ? Stream.of(list)
        : Stream.empty();
  }
}
