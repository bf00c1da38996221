package dev.matrixops.plan.pass;

import dev.matrixops.account.Authority;
import dev.matrixops.account.UserId;
import dev.matrixops.api.AccountResource;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Terms;
import java.util.List;

/** Whether a resource may go on to look at its account. */
public sealed interface Access {

  /** Whether the refusal takes the account away from the resource, rather than making it wait. */
  static boolean dismisses(Reason reason) {
    return reason == Reason.FORBIDDEN || reason == Reason.PROTECTED || reason == Reason.CONFLICT;
  }

  /**
   * It may.
   *
   * @param others the other permitted resources of its kind that name the account, in either mode
   * @param listings the MatrixRooms that list the account, if the resource has rooms of its own
   */
  record Granted(
      MatrixHomeserver homeserver,
      UserId id,
      Grant grant,
      Mode mode,
      List<AccountResource> others,
      List<Listing> listings)
      implements Access {
    public Granted(
        MatrixHomeserver homeserver,
        UserId id,
        Grant grant,
        Mode mode,
        List<AccountResource> others) {
      this(homeserver, id, grant, mode, others, List.of());
    }

    public HomeserverRules rules() {
      return HomeserverRules.of(homeserver);
    }

    public Terms terms(MatrixUser user, Authority authority) {
      return Terms.of(user, id, rules(), grant, authority);
    }

    /** Whether it only observes an account that another resource has. */
    public boolean isSuperseded() {
      return mode == Mode.OBSERVE && others.stream().anyMatch(other -> other.status().holds());
    }
  }

  /**
   * It may not.
   *
   * @param mayRevoke whether a token can be revoked all the same, which takes no admin
   */
  record Denied(Refusal refusal, boolean observes, boolean mayRevoke) implements Access {
    public boolean dismisses() {
      return Access.dismisses(refusal.reason());
    }
  }

  /** That is not known before the next handshake. */
  record Undecided(MatrixHomeserver homeserver) implements Access {}

  /** A field that could not be read must not pass for one that was removed, such as a grant. */
  record Unreadable(Refusal refusal) implements Access {}
}
