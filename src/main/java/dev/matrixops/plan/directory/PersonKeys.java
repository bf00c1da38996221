package dev.matrixops.plan.directory;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixUser;
import java.util.Locale;

/** What a person is matched by, for a directory and for an import alike. */
public final class PersonKeys {
  private PersonKeys() {}

  /** The ID in the directory; empty if none is noted. */
  public static String idOf(MatrixUser user) {
    return Contract.annotation(user, Contract.DIRECTORY_ID);
  }

  /** Synapse takes two names that differ only in case for one. */
  public static String nameOf(String userId) {
    return UserId.localpartOf(userId).toLowerCase(Locale.ROOT);
  }
}
