package dev.matrixops.authority;

import dev.matrixops.account.Account;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Name;
import dev.matrixops.synapse.Exchange;
import dev.matrixops.synapse.Synapse;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** A Synapse that has the say over its own accounts. */
public record SynapseBackend(Synapse synapse) implements Backend {
  @Override
  public AccountReader reader() {
    return new SynapseAccounts(synapse);
  }

  @Override
  public AccountWriter writer() {
    return new SynapseAccounts(synapse);
  }

  @Override
  public CredentialAuthority credentials() {
    return new SynapseCredentials(synapse);
  }

  @Override
  public Backend revoker() {
    return new SynapseBackend(synapse.anonymous());
  }

  @Override
  public Map<String, String> providers() {
    return Map.of();
  }

  @Override
  public AccountListing listing(Set<String> localparts, BooleanSupplier impatient) {
    return new AccountListing() {
      @Override
      public Account complete(Account row) {
        return row;
      }

      @Override
      public Set<UserId> admins(Set<UserId> listed) {
        return listed;
      }
    };
  }

  @Override
  public Backend usedBy(Name resource, Consumer<Exchange> listener) {
    return new SynapseBackend(synapse.observedBy(listener));
  }

  @Override
  public Backend abandoningIf(BooleanSupplier impatient) {
    return new SynapseBackend(synapse.abandoningIf(impatient));
  }
}
