package dev.matrixops.plan;

import java.util.List;
import java.util.Optional;

/**
 * What to do about one account. There can be steps beside a refusal: restrictions are applied even
 * when something else is wrong.
 *
 * @param steps in the order in which they must run
 * @param refusal why the account will still differ from the spec after them
 */
public record Plan(
    Standing standing, List<Difference> differences, List<Step> steps, Optional<Refusal> refusal) {
  /** How the resource relates to the account. */
  public enum Standing {
    /** It may not write, or there is nothing to write to. */
    ASIDE,
    /** It is about to create the account. */
    CREATE,
    /** It is about to take the account over. */
    ADOPT,
    /** The account is its own already. */
    HELD
  }

  static Plan aside(List<Difference> differences, Optional<Refusal> refusal) {
    return new Plan(Standing.ASIDE, differences, List.of(), refusal);
  }

  static Plan refuse(Refusal refusal) {
    return aside(List.of(), Optional.of(refusal));
  }
}
