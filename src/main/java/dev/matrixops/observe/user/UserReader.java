package dev.matrixops.observe.user;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.authority.Backend;
import dev.matrixops.authority.Refusals;
import dev.matrixops.plan.Claim;
import dev.matrixops.plan.Comparison;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.user.UserFacts.Part;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Reads an account, and the parts of it that a plan asks for. A read that only one field needs
 * holds up no other.
 */
public record UserReader(Backend backend, Clock clock) {
  /** The account alone. */
  public Observation account(UserId id, Terms terms) {
    Instant now = clock.instant();
    Optional<Account> account = backend.reader().find(id);
    // After a creation that got no answer, the devices show whose the account is.
    boolean unsure =
        terms.claim() instanceof Claim.Creating
            && account
                .filter(found -> !found.foreign() && !terms.grant().excludes(found))
                .isPresent();
    return new Observation(
        account, Map.of(), unsure ? backend.reader().devices(id) : List.of(), 0, now);
  }

  /** Reads the holders, the devices or the uploads, or whether the account is still active. */
  public Observation add(Part part, DesiredAccount desired, Observation seen) {
    UserId id = desired.id();
    return switch (part) {
      case HOLDERS -> withHolders(desired, seen);
      case DEVICES ->
          tolerating(
              Field.DEVICES,
              id,
              seen,
              () ->
                  new Observation(
                      seen.account(),
                      seen.holders(),
                      backend.reader().devices(id),
                      seen.uploads(),
                      seen.time(),
                      seen.unread()));
      case UPLOADS ->
          tolerating(
              Field.PURGE_MEDIA,
              id,
              seen,
              () ->
                  new Observation(
                      seen.account(),
                      seen.holders(),
                      seen.devices(),
                      backend.reader().uploads(id),
                      seen.time(),
                      seen.unread()));
      case STILL_ACTIVE ->
          backend
              .synapse()
              .accounts()
              .find(id)
              .filter(now -> now.is(Field.DEACTIVATED))
              .map(seen::with)
              .orElse(seen);
      default -> throw new IllegalArgumentException(part + " is no part of an account");
    };
  }

  /** Synapse would move an address from its owner without a word, so each new one is looked up. */
  private Observation withHolders(DesiredAccount desired, Observation seen) {
    Optional<Account> account = seen.account();
    if (account.isEmpty() && desired.states(Field.DEACTIVATED, true)) {
      return seen;
    }
    boolean dead = account.filter(found -> Comparison.endsDeactivated(desired, found)).isPresent();
    Map<Identity, UserId> holders = new HashMap<>();
    Observation result =
        new Observation(
            account, holders, seen.devices(), seen.uploads(), seen.time(), seen.unread());
    for (Identity identity : desired.identities()) {
      Observation sofar = result;
      if (account.filter(found -> found.has(identity)).isEmpty()
          && !(dead && identity.field() == Field.THREEPIDS)) {
        result =
            tolerating(
                identity.field(),
                desired.id(),
                sofar,
                () -> {
                  backend
                      .reader()
                      .holderOf(identity)
                      .filter(holder -> !holder.equals(desired.id()))
                      .ifPresent(holder -> holders.put(identity, holder));
                  return sofar;
                });
      }
    }
    return result;
  }

  /** Notes a failure against the field. Only one that says to wait for other requests is thrown. */
  static Observation tolerating(
      Field field, UserId id, Observation seen, Supplier<Observation> read) {
    try {
      return seen.unread().containsKey(field) ? seen : read.get();
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Busy) {
        throw e;
      }
      return seen.unable(field, Refusals.unread(field, id, e.failure()));
    } catch (RefusedException e) {
      return seen.unable(field, e.refusal());
    }
  }
}
