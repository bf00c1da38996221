package dev.matrixops.authority;

import dev.matrixops.api.Name;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.Synapse;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The servers behind one MatrixHomeserver, with admin rights. Each pass takes a view of its own.
 */
public interface Backend {
  /** For what is Synapse's under any authority, such as rate limits. */
  Synapse synapse();

  AccountReader reader();

  AccountWriter writer();

  CredentialAuthority credentials();

  /** As much of this as it takes to revoke a token. */
  Backend revoker();

  /** The human name of each upstream provider, by its ID, as of the last handshake. */
  Map<String, String> providers();

  /**
   * Reads what Synapse's list does not show of these localparts, unless abandoned for other work.
   */
  AccountListing listing(Set<String> localparts, BooleanSupplier impatient);

  /** The same servers as one resource uses them. {@code listener} hears of each request. */
  Backend usedBy(Name resource, Consumer<Exchange> listener);

  /** See {@link Synapse#abandoningIf}. */
  Backend abandoningIf(BooleanSupplier impatient);
}
