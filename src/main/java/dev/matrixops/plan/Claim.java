package dev.matrixops.plan;

import dev.matrixops.account.Account;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUserStatus;
import java.util.List;
import java.util.Optional;

/** What a MatrixUser's status says about whose the account is. */
public sealed interface Claim {
  Claim NONE = new None();

  static Claim of(MatrixUserStatus status, UserId id) {
    if (Boolean.TRUE.equals(status.nameTaken())) {
      return new Lost();
    }
    if (status.origin() == null || !id.toString().equals(status.userId())) {
      return NONE;
    }
    String createdAt = status.accountCreatedAt();
    return createdAt == null
        ? new Creating(Optional.ofNullable(status.pendingDisplayName()))
        : new Held(createdAt);
  }

  /** Whether this very account is the claimed one. */
  boolean covers(Account account, List<Device> devices);

  /** The resource has neither created nor adopted an account. */
  record None() implements Claim {
    @Override
    public boolean covers(Account account, List<Device> devices) {
      return false;
    }
  }

  /**
   * The resource set out to create the account and never heard the answer. Somebody else may have
   * taken the name since, so only an account that looks exactly as the creation leaves it is ours.
   */
  record Creating(Optional<String> displayName) implements Claim {
    @Override
    public boolean covers(Account account, List<Device> devices) {
      return !account.seen()
          && devices.isEmpty()
          && !account.is(Field.ADMIN)
          && account.identities(Field.THREEPIDS).isEmpty()
          && account.identities(Field.EXTERNAL_IDS).isEmpty()
          && account.text(Field.DISPLAY_NAME).equals(displayName.orElse(account.id().localpart()));
    }
  }

  /** Somebody else won the race for the name, so a match with the spec may be our own doing. */
  record Lost() implements Claim {
    @Override
    public boolean covers(Account account, List<Device> devices) {
      return false;
    }
  }

  /** The resource manages the account that was created at this time, and no other of that name. */
  record Held(String createdAt) implements Claim {
    @Override
    public boolean covers(Account account, List<Device> devices) {
      return account.createdAt().toString().equals(createdAt);
    }
  }
}
