package dev.matrixops.observe;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverSpec.Permission;
import dev.matrixops.api.Mode;
import dev.matrixops.plan.Claim;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.RatelimitPlanner;
import dev.matrixops.plan.Terms;
import dev.matrixops.synapse.Ratelimits;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Gathers the evidence for one plan, always from fresh single reads. */
public final class Observer {
  private final Synapse synapse;
  private final Clock clock;

  public Observer(Synapse synapse, Clock clock) {
    this.synapse = synapse;
    this.clock = clock;
  }

  public Observation observe(DesiredAccount stated, Terms terms) {
    DesiredAccount desired = stated.under(terms.authority());
    UserId id = desired.id();
    Instant now = clock.instant();
    Optional<Account> account = synapse.accounts().find(id);
    if (account.filter(found -> found.foreign() || terms.grant().excludes(found)).isPresent()) {
      return Observation.of(account, now);
    }
    boolean needsDevices = desired.maxIdle().isPresent() || terms.claim() instanceof Claim.Creating;
    return new Observation(
        account,
        terms.mode() == Mode.ENFORCE ? holders(desired, account) : Map.of(),
        account.isPresent() && needsDevices ? synapse.devices().of(id) : List.of(),
        account.isPresent() && desired.purges() ? synapse.media().count(id) : 0,
        now);
  }

  public RatelimitPlanner.Seen observeRatelimit(UserId id, Grant grant) {
    if (!grant.allows(Permission.ADMIN)
        && synapse.accounts().find(id).filter(grant::excludes).isPresent()) {
      return new RatelimitPlanner.Seen(true, true, Optional.empty());
    }
    Optional<Ratelimits.State> state = synapse.ratelimits().find(id);
    return new RatelimitPlanner.Seen(
        state.isPresent(), false, state.flatMap(Ratelimits.State::override));
  }

  /** Synapse would move an address from its owner without a word, so each new one is looked up. */
  private Map<Identity, UserId> holders(DesiredAccount desired, Optional<Account> account) {
    boolean dead = account.map(found -> Comparison.endsDeactivated(desired, found)).orElse(false);
    if (account.isEmpty() && desired.states(Field.DEACTIVATED, true)) {
      return Map.of();
    }
    Map<Identity, UserId> holders = new HashMap<>();
    for (Identity identity : desired.identities()) {
      if (account.filter(found -> found.has(identity)).isEmpty()
          && !(dead && identity.field() == Field.THREEPIDS)) {
        synapse
            .accounts()
            .holderOf(identity)
            .filter(holder -> !holder.equals(desired.id()))
            .ifPresent(holder -> holders.put(identity, holder));
      }
    }
    return holders;
  }
}
