package dev.matrixops.plan.user;

import dev.matrixops.account.Account;
import dev.matrixops.account.Authority;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.plan.intent.Schedule;
import java.util.Optional;

/** An account's state in one word, as the status and the list command show it. */
public enum AccountState {
  ABSENT("Absent"),
  ACTIVE("Active"),
  SUSPENDED("Suspended"),
  LOCKED("Locked"),
  OFFBOARDED("Offboarded"),
  DEACTIVATED("Deactivated");

  private final String text;

  AccountState(String text) {
    this.text = text;
  }

  /** {@code loggedOut} says whether an offboarding has ended its sessions. */
  public static AccountState of(Account account, boolean loggedOut) {
    if (account.is(Field.DEACTIVATED)) {
      return DEACTIVATED;
    }
    if (account.is(Field.LOCKED)) {
      return loggedOut ? OFFBOARDED : LOCKED;
    }
    return account.is(Field.SUSPENDED) ? SUSPENDED : ACTIVE;
  }

  /** With what the account's MatrixUser knows. A row of Synapse's list shows no suspension. */
  public static AccountState of(Account account, MatrixUser user) {
    MatrixUserStatus.Offboarding record = user.status().offboarding();
    AccountState state =
        of(account, Schedule.offboards(user) && record != null && record.loggedOut());
    boolean hidden = state == ACTIVE && account.get(Field.SUSPENDED).isEmpty();
    return hidden && SUSPENDED.text.equals(user.status().state()) ? SUSPENDED : state;
  }

  /** Empty where Synapse's flag says nothing, and MAS cannot be asked. */
  public static Optional<Boolean> admin(Account account, Authority authority) {
    return authority.permits(Field.ADMIN) ? Optional.of(account.is(Field.ADMIN)) : Optional.empty();
  }

  @Override
  public String toString() {
    return text;
  }
}
