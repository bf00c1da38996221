package dev.matrixops.drift;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.synapse.Server;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * Looks at all managed accounts of one homeserver in a few requests. It only raises suspicion:
 * every write follows a fresh read of its own. Not thread-safe.
 */
public final class Sweep {
  private static final int SAMPLE_READS = 3;

  private final LongSupplier nanoTime;
  private final SweepCost cost = new SweepCost();

  public Sweep(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  /**
   * A hash of what the list shows of an account, equal for a row and a single read of the same
   * state.
   */
  public static int digest(Optional<Account> account) {
    return account
        .map(
            found ->
                Stream.of(
                        Field.DISPLAY_NAME,
                        Field.AVATAR_URL,
                        Field.USER_TYPE,
                        Field.ADMIN,
                        Field.SHADOW_BANNED,
                        Field.LOCKED,
                        Field.DEACTIVATED,
                        Field.ERASED)
                    .map(found::text)
                    .toList()
                    .hashCode())
        .orElse(0);
  }

  /**
   * Shows each target to {@code inspector}, as empty if it has no account. A sweep that fails
   * throws before it calls anything absent.
   *
   * @param targets localparts
   * @return the active admins
   */
  public Set<UserId> run(
      Synapse synapse,
      Server server,
      Set<String> targets,
      BiConsumer<String, Optional<Account>> inspector) {
    Set<UserId> admins = new HashSet<>();
    Consumer<Account> noteAdmin =
        account -> {
          if (account.is(Field.ADMIN) && !account.is(Field.DEACTIVATED)) {
            admins.add(account.id());
          }
        };
    if (readSingly(synapse, server, targets, inspector)) {
      synapse.list().forEachAdmin(noteAdmin);
    } else {
      list(synapse, targets, inspector, noteAdmin);
    }
    return admins;
  }

  /** Returns false when the list is cheaper, or when it takes the list to see all targets. */
  private boolean readSingly(
      Synapse synapse,
      Server server,
      Set<String> targets,
      BiConsumer<String, Optional<Account>> inspector) {
    try {
      if (cost.worthComparing(targets.size()) && !cost.knowsSingleReads()) {
        timeSingleReads(
            Collections.nCopies(SAMPLE_READS, server.admin()), synapse.accounts()::find);
      }
      if (!cost.favoursSingleReads(targets.size())) {
        return false;
      }
      timeSingleReads(
          targets,
          localpart ->
              inspector.accept(
                  localpart, synapse.accounts().find(new UserId(localpart, server.name()))));
      return true;
    } catch (SynapseException e) {
      if (e.failure().callsForPause()) {
        throw e;
      }
      // One account that Synapse cannot show must not hide the others.
      cost.singleReadsFailed();
      return false;
    }
  }

  private void list(
      Synapse synapse,
      Set<String> targets,
      BiConsumer<String, Optional<Account>> inspector,
      Consumer<Account> noteAdmin) {
    Set<String> unseen = new HashSet<>(targets);
    long start = nanoTime.getAsLong();
    try {
      long rows =
          synapse
              .list()
              .forEach(
                  noteAdmin.andThen(
                      account -> {
                        if (unseen.remove(account.id().localpart())) {
                          inspector.accept(account.id().localpart(), Optional.of(account));
                        }
                      }));
      cost.listed(rows, since(start));
    } catch (SynapseException e) {
      cost.listFailed(since(start));
      throw e;
    }
    unseen.forEach(localpart -> inspector.accept(localpart, Optional.empty()));
  }

  private <T> void timeSingleReads(Collection<T> accounts, Consumer<T> read) {
    long start = nanoTime.getAsLong();
    accounts.forEach(read);
    if (!accounts.isEmpty()) {
      cost.readSingly(accounts.size(), since(start));
    }
  }

  private Duration since(long start) {
    return Duration.ofNanos(nanoTime.getAsLong() - start);
  }
}
