package dev.matrixops.authority.mas;

import dev.matrixops.account.Account;
import dev.matrixops.account.Device;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.AccountReader;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasUser;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads accounts from both servers. */
final class MasAccounts implements AccountReader {
  private final Synapse synapse;
  private final Mas mas;
  private final String serverName;
  private final Set<String> providers;

  /** Spares a pass the lookups of an ID that never changes. */
  private volatile Optional<MasUser> last = Optional.empty();

  MasAccounts(Synapse synapse, Mas mas, String serverName, Set<String> providers) {
    this.synapse = synapse;
    this.mas = mas;
    this.serverName = serverName;
    this.providers = providers;
  }

  @Override
  public Optional<Account> find(UserId id) {
    // MAS first: whatever it has, it has told Synapse before.
    Optional<MasUser> user = mas.users().find(id).map(this::remember);
    Optional<Account> inSynapse = synapse.accounts().find(id);
    if (user.isPresent() && inSynapse.isEmpty()) {
      throw new SynapseException(
          new SynapseFailure.Broken(
              "MAS has "
                  + id
                  + ", but has not created it in Synapse yet. If that lasts, run mas-cli manage"
                  + " provision-all-users."));
    }
    return inSynapse.map(
        account ->
            user.map(known -> MasRecord.read(mas, known).mergedWith(account))
                .orElseGet(() -> MasRecord.withoutMas(account)));
  }

  /**
   * MAS hands an email on to Synapse, which would take it from an account that MAS does not know.
   */
  @Override
  public Optional<UserId> holderOf(Identity identity) {
    Identity canonical = identity.canonical();
    if (canonical instanceof Identity.ExternalId link) {
      return providers.contains(link.provider()) ? holderInMas(link) : Optional.empty();
    }
    return Optional.of(canonical)
        .filter(any -> ((Identity.Address) canonical).medium().equals(Identity.Address.EMAIL))
        .flatMap(this::holderInMas)
        .or(() -> synapse.accounts().holderOf(canonical));
  }

  @Override
  public List<Device> devices(UserId id) {
    return synapse.devices().of(id);
  }

  @Override
  public long uploads(UserId id) {
    return synapse.media().count(id);
  }

  /** For its ID. The flags may be out of date. */
  Optional<MasUser> known(UserId id) {
    UserId local = new UserId(id.localpart(), serverName);
    return last.filter(user -> user.userId().equals(local))
        .or(() -> mas.users().find(local).map(this::remember));
  }

  MasUser required(UserId id) {
    return known(id)
        .orElseThrow(
            () ->
                new Refusal(
                        Reason.REJECTED,
                        id + " is not known to MAS, so nothing can be set there yet.")
                    .raise());
  }

  MasUser remember(MasUser user) {
    last = Optional.of(user);
    return user;
  }

  private Optional<UserId> holderInMas(Identity identity) {
    return mas.identities()
        .ownerOf(identity)
        .flatMap(owner -> mas.users().byId(owner, serverName))
        .map(MasUser::userId);
  }
}
