package dev.matrixops.authority;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import java.util.Set;

/** What the authority knows of many accounts at once, to go with Synapse's list. */
public interface AccountListing {
  /** The account with all that both servers show. */
  Account complete(Account row);

  /** The active admins, given those whom Synapse's list calls so. */
  Set<UserId> admins(Set<UserId> listed);

  /** Whether this row of Synapse's list is an admin's. */
  default boolean isAdmin(Account row) {
    return admins(row.is(Field.ADMIN) ? Set.of(row.id()) : Set.of()).contains(row.id());
  }
}
