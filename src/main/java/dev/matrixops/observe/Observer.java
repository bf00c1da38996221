package dev.matrixops.observe;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserverSpec.Permission;
import dev.matrixops.api.Mode;
import dev.matrixops.authority.AccountReader;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.SynapseBackend;
import dev.matrixops.observe.user.UserReader;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.RatelimitPlanner;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.synapse.Ratelimits;
import dev.matrixops.synapse.Synapse;
import java.time.Clock;
import java.util.Optional;

/** Gathers the evidence for one plan, always from fresh single reads. */
public final class Observer {
  private final AccountReader accounts;
  private final Ratelimits ratelimits;
  private final UserReader reader;

  public Observer(Synapse synapse, Clock clock) {
    this(new SynapseBackend(synapse), clock);
  }

  public Observer(Backend backend, Clock clock) {
    this.accounts = backend.reader();
    this.ratelimits = backend.synapse().ratelimits();
    this.reader = new UserReader(backend, clock);
  }

  /** Reads at once all that {@link dev.matrixops.plan.AccountPlanner} goes by. */
  public Observation observe(DesiredAccount stated, Terms terms) {
    DesiredAccount desired = stated.under(terms.authority());
    Observation seen = reader.account(desired.id(), terms);
    if (seen.account()
        .filter(found -> found.foreign() || terms.grant().excludes(found))
        .isPresent()) {
      return seen;
    }
    if (terms.mode() == Mode.ENFORCE) {
      seen = reader.add(UserFacts.Part.HOLDERS, desired, seen);
    }
    if (seen.account().isPresent() && desired.maxIdle().isPresent()) {
      seen = reader.add(UserFacts.Part.DEVICES, desired, seen);
    }
    return seen.account().isPresent() && desired.purges()
        ? reader.add(UserFacts.Part.UPLOADS, desired, seen)
        : seen;
  }

  public RatelimitPlanner.Seen observeRatelimit(UserId id, Grant grant) {
    if (!grant.allows(Permission.ADMIN) && accounts.find(id).filter(grant::excludes).isPresent()) {
      return new RatelimitPlanner.Seen(true, true, Optional.empty());
    }
    Optional<Ratelimits.State> state = ratelimits.find(id);
    return new RatelimitPlanner.Seen(
        state.isPresent(), false, state.flatMap(Ratelimits.State::override));
  }
}
