package dev.matrixops.authority;

import dev.matrixops.account.Device;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.WantedToken;
import java.time.Instant;
import java.util.Optional;

/** Whoever checks passwords and issues tokens. Revoking takes no admin token. */
public interface CredentialAuthority {
  /** The homeserver's canonical URL. */
  String url();

  void setPassword(UserId id, Sensitive password, boolean logoutDevices);

  /** {@code password} is present if the token needs a login. */
  Token issue(UserId id, WantedToken wanted, Optional<Sensitive> password, Instant now);

  /** The token of a locked account counts as accepted. */
  boolean accepts(UserId id, Token token);

  /**
   * Ends one of the ledger's tokens. Returns false when it stays valid and nothing here can end it.
   */
  boolean revoke(UserId id, Token token, Ledger ledger);

  /** The same for a token on a device that a session keeps, with its keys. */
  boolean disarm(UserId id, Token token, Ledger ledger);

  /** Ends all that would work again once this device, which Synapse lacks, is back. */
  default void clearMissingDevice(UserId id, String deviceId, Ledger ledger) {}

  /** Ends what the ledger's pending request made, and returns whether that leaves no token. */
  boolean undoLostRequest(UserId id, Ledger ledger);

  Optional<Device> device(UserId id, String deviceId);

  void nameDevice(UserId id, String deviceId, String name);
}
