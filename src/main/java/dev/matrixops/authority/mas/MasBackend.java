package dev.matrixops.authority.mas;

import dev.matrixops.account.Authority;
import dev.matrixops.api.Contract;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.AccountListing;
import dev.matrixops.authority.AccountReader;
import dev.matrixops.authority.AccountWriter;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.CredentialAuthority;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A Synapse, and the MAS that has the say over its accounts. */
public final class MasBackend implements Backend {
  private final Synapse synapse;
  private final Mas mas;
  private final Server server;
  private final Map<String, String> providers;
  private final Clock clock;
  private final String label;
  private final MasAccounts accounts;

  private MasBackend(
      Synapse synapse,
      Mas mas,
      Server server,
      Map<String, String> providers,
      Clock clock,
      String label) {
    this.synapse = synapse;
    this.mas = mas;
    this.server = server;
    this.providers = providers;
    this.clock = clock;
    this.label = label;
    this.accounts = new MasAccounts(synapse, mas, server.admin(), providers.keySet(), clock);
  }

  /**
   * Refuses two servers that do not belong together.
   *
   * @param found what the handshake with Synapse found
   * @param masServerName see {@link Mas#serverName}
   */
  public static MasBackend open(
      Synapse synapse, Server found, Mas mas, String masServerName, Clock clock) {
    if (!found.name().equals(masServerName) || found.authority() == Authority.SYNAPSE) {
      throw notItsMas(masServerName);
    }
    return new MasBackend(
        synapse,
        mas,
        new Server(found.admin(), found.version(), Authority.MAS_CLIENT),
        mas.identities().providers(),
        clock,
        Contract.OPERATOR);
  }

  static RefusedException notItsMas(String masServerName) {
    return new Refusal(
            Reason.INVALID_SPEC,
            "This Synapse does not delegate to the MAS at auth.mas.url, which serves "
                + masServerName
                + ". Name the MAS that is under matrix_authentication_service in Synapse's"
                + " configuration.")
        .raise();
  }

  public Server server() {
    return server;
  }

  @Override
  public Synapse synapse() {
    return synapse;
  }

  @Override
  public AccountReader reader() {
    return accounts;
  }

  @Override
  public AccountWriter writer() {
    return new MasWriter(synapse, mas, accounts, clock);
  }

  @Override
  public CredentialAuthority credentials() {
    return new MasCredentials(synapse, mas, accounts, label, clock);
  }

  @Override
  public Backend revoker() {
    return this;
  }

  @Override
  public Map<String, String> providers() {
    return providers;
  }

  @Override
  public AccountListing listing(Set<String> localparts, BooleanSupplier impatient) {
    return MasListing.read(
        mas.listingUnless(impatient), server.name(), localparts, clock.instant());
  }

  @Override
  public Backend usedBy(Name resource, Consumer<Exchange> listener) {
    return new MasBackend(
        synapse.observedBy(listener),
        mas.observedBy(listener),
        server,
        providers,
        clock,
        Contract.OPERATOR + " " + resource);
  }

  @Override
  public Backend abandoningIf(BooleanSupplier impatient) {
    return new MasBackend(synapse.abandoningIf(impatient), mas, server, providers, clock, label);
  }
}
