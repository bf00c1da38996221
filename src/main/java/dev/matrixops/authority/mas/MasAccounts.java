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
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads accounts from both servers. */
final class MasAccounts implements AccountReader {
  private final Synapse synapse;
  private final Mas mas;
  private final UserId operator;
  private final Set<String> providers;
  private final Clock clock;

  /** Spares a pass the lookups of an ID that never changes. */
  private volatile Optional<MasUser> last = Optional.empty();

  MasAccounts(Synapse synapse, Mas mas, UserId operator, Set<String> providers, Clock clock) {
    this.synapse = synapse;
    this.mas = mas;
    this.operator = operator;
    this.clock = clock;
    this.providers = providers;
  }

  @Override
  public Optional<Account> find(UserId id) {
    // MAS first: whatever it has, it has told Synapse before.
    Optional<MasUser> user = lookUp(id);
    Optional<Account> inSynapse = synapse.accounts().find(id);
    if (user.isPresent() && inSynapse.isEmpty()) {
      throw new SynapseException(
          new SynapseFailure.Broken(
              "MAS has "
                  + id
                  + ", but has not created it in Synapse yet. If that lasts, run mas-cli manage"
                  + " provision-all-users."));
    }
    if (user.isEmpty()) {
      return inSynapse.map(MasRecord::withoutMas);
    }
    Instant now = clock.instant();
    return inSynapse.map(
        account ->
            MasRecord.read(mas, user.get(), now)
                .with(new AdminSessions(mas, user.get(), now).migrated(account))
                .mergedWith(account, now));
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
    Optional<UserId> inMas = canonical.isPhoneNumber() ? Optional.empty() : holderInMas(canonical);
    return inMas.or(() -> synapse.accounts().holderOf(((Identity.Address) canonical).folded()));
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
    UserId local = new UserId(id.localpart(), operator.serverName());
    return last.filter(user -> user.userId().equals(local)).or(() -> lookUp(local));
  }

  /** MAS's word that there is no such user counts only if it still knows the operator. */
  Optional<MasUser> lookUp(UserId id) {
    Optional<MasUser> user = mas.users().find(id).map(this::remember);
    if (user.isEmpty() && mas.users().find(operator).isEmpty()) {
      throw new SynapseException(
          new SynapseFailure.Unauthorized(
              Mas.ERRCODE,
              "MAS does not know "
                  + operator
                  + ", so its database is empty or the wrong one. Restore it."));
    }
    return user;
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
        .flatMap(owner -> mas.users().byId(owner, operator.serverName()))
        .map(MasUser::userId);
  }
}
