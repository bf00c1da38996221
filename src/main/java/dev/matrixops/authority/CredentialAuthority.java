package dev.matrixops.authority;

import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.plan.credentials.Ledger;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.credentials.Token;
import dev.matrixops.plan.credentials.WantedToken;
import java.time.Instant;
import java.util.List;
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

  /** Every way into the account that can be listed. */
  List<LiveSession> sessions(UserId id);

  /** With {@code all}, also whatever cannot be listed, as far as that can be ended. */
  void endSessions(UserId id, List<LiveSession> sessions, boolean all, Field why);

  /** Removes what it can of the pushers of a locked account that has no session. */
  void removePushers(UserId id);

  /**
   * Prepares a change of the account's cross-signing keys. Returns the password if that has to go
   * with it.
   */
  Optional<Sensitive> permitKeyChange(UserId id, Optional<Sensitive> password);

  Optional<Device> device(UserId id, String deviceId);

  void nameDevice(UserId id, String deviceId, String name);
}
