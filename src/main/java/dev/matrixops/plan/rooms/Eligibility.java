package dev.matrixops.plan.rooms;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.plan.DesiredAccount;
import java.util.List;
import java.util.Optional;

/**
 * Whether an account may be given rooms and power. What it is to lose, it loses regardless.
 *
 * @param surprise the flag that keeps it from them, if the spec does not ask for that flag
 */
public record Eligibility(boolean gains, Optional<Field> surprise) {
  public static final Eligibility ELIGIBLE = new Eligibility(true, Optional.empty());

  /** It gains nothing, and that is in order. */
  public static final Eligibility INELIGIBLE = new Eligibility(false, Optional.empty());

  private static final List<Field> BARS = List.of(Field.DEACTIVATED, Field.LOCKED, Field.SUSPENDED);

  public static Eligibility of(DesiredAccount desired, Account account) {
    if (BARS.stream().anyMatch(flag -> desired.states(flag, true))) {
      return INELIGIBLE;
    }
    Optional<Field> bar = BARS.stream().filter(account::is).findFirst();
    return new Eligibility(bar.isEmpty(), bar);
  }
}
