package dev.matrixops.authority.mas;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.authority.AccountWriter;
import dev.matrixops.authority.SynapseBackend;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasIdentities;
import dev.matrixops.authority.mas.client.MasSession.Kind;
import dev.matrixops.authority.mas.client.MasUser;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Step;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * Carries out each step at the server that has the say over it. MAS passes a lock and the emails on
 * to Synapse only later, and only when they change, so those are written to both.
 */
record MasWriter(Synapse synapse, Mas mas, MasAccounts accounts, Clock clock)
    implements AccountWriter {
  private static final Duration POLL = Duration.ofMillis(250);

  /** Any longer, and many deactivations at once would keep a lock from its turn. */
  private static final int MOST_POLLS = (int) Workload.OVERDUE.dividedBy(POLL);

  @Override
  public Optional<Account> create(UserId id, Step.Create step) {
    MasUser user;
    try {
      user = accounts.remember(mas.users().create(id, step.displayName()));
    } catch (SynapseException e) {
      // The same status stands for a name that Synapse reserves.
      if (e.refused(409) && accounts.find(id).isPresent()) {
        return Optional.empty();
      }
      throw e;
    }
    return Optional.of(
        new MasRecord(user, Set.of(), List.of()).mergedWith(inSynapse(id), clock.instant()));
  }

  @Override
  public Account identify(Account created, List<Attribute.Identities> lists) {
    MasUser user = accounts.required(created.id());
    Set<Identity> stored = new HashSet<>();
    for (Attribute.Identities list : lists) {
      list.members().forEach(identity -> stored.add(mas.identities().add(user, identity)));
    }
    List<Attribute.Identities> emails =
        lists.stream()
            .filter(list -> list.field() == Field.THREEPIDS)
            .map(list -> MasRecord.folded(list.members()))
            .toList();
    return new MasRecord(user, stored, List.of())
        .mergedWith(
            emails.isEmpty() ? created : synapse.accounts().setIdentities(created.id(), emails),
            clock.instant());
  }

  @Override
  public Optional<Account> carryOut(Step step, Account before) {
    UserId id = before.id();
    if (step instanceof Step.Change change) {
      return change(change, before);
    }
    if (step instanceof Step.Register) {
      MasUser user = accounts.remember(mas.users().register(id));
      if (before.is(Field.LOCKED)) {
        setLocked(user, new Attribute.Flag(Field.LOCKED, true), before);
      }
    } else if (step instanceof Step.Deactivate deactivate) {
      deactivate(id, deactivate.erase());
    } else if (step instanceof Step.Reactivate) {
      MasUser user = accounts.required(id);
      // MAS keeps the old password, and would let it in again. It says 403 where it has none.
      mas.unless(
          403,
          () -> {
            mas.users().setPassword(user, Sensitive.random());
            return user;
          });
      // They are still there unless MAS's own job has carried out the deactivation.
      mas.sessions()
          .ofOrBy(user, Kind.BROWSER, Kind.OAUTH, Kind.COMPAT, Kind.PERSONAL)
          .forEach(session -> mas.sessions().end(user, session, Field.DEACTIVATED));
      mas.users().reactivate(user);
    } else if (step instanceof Step.DeleteDevices devices) {
      mas.sessions().endOn(accounts.required(id), devices.deviceIds(), Field.DEVICES);
      synapse.devices().delete(id, devices.deviceIds());
    } else {
      new SynapseBackend(synapse).writer().carryOut(step, before);
    }
    return Optional.empty();
  }

  private Optional<Account> change(Step.Change step, Account before) {
    Attribute wanted = step.attribute();
    if (wanted instanceof Attribute.Identities list) {
      return setIdentities(accounts.required(before.id()), list, before);
    }
    // Synapse alone keeps the lock of a deactivated account that MAS does not know.
    if (wanted instanceof Attribute.Flag flag
        && flag.field() == Field.LOCKED
        && !(before.isUnknownToMas() && before.is(Field.DEACTIVATED))) {
      return setLocked(accounts.required(before.id()), flag, before);
    }
    if (wanted instanceof Attribute.Flag flag && flag.field() == Field.ADMIN) {
      return setAdmin(accounts.required(before.id()), flag.on(), before);
    }
    return new SynapseBackend(synapse)
        .writer()
        .carryOut(step, before)
        .flatMap(after -> after.get(wanted.field()))
        .map(shown -> before.with(List.of(shown)));
  }

  private Optional<Account> setLocked(MasUser user, Attribute.Flag wanted, Account before) {
    boolean inMas = mas.users().setLocked(user, wanted.on()).locked();
    Optional<Account> copy = synapse.accounts().set(before.id(), wanted);
    if (wanted.on()) {
      mas.sessions().of(user, Kind.PERSONAL).stream()
          .filter(session -> AdminSessions.outlastsLock(session, user))
          .forEach(new Disarming(mas, user, Field.LOCKED)::endKeepingDevice);
    }
    return inMas == wanted.on() && copy.filter(shown -> shown.is(Field.LOCKED) == inMas).isPresent()
        ? Optional.of(before.with(List.of(wanted)))
        : Optional.empty();
  }

  /**
   * Sessions end before the flag goes off, since they could turn it on again and only the flag
   * points to the doubtful ones. A second round ends those that began meanwhile.
   */
  private Optional<Account> setAdmin(MasUser user, boolean on, Account before) {
    AdminSessions sessions = new AdminSessions(mas, user, clock.instant());
    Disarming ending = new Disarming(mas, user, Field.ADMIN);
    if (!on) {
      sessions.visible().forEach(ending::disarm);
      sessions.migrated(inSynapse(before.id())).forEach(ending::disarm);
      if (before.is(Field.ADMIN)) {
        sessions.doubtful().forEach(ending::endKeepingDevice);
      }
    }
    boolean admin = mas.users().setAdmin(user, on).admin();
    if (!on) {
      new AdminSessions(mas, user, clock.instant()).visible().forEach(ending::disarm);
    }
    return Optional.of(before.with(List.of(new Attribute.Flag(Field.ADMIN, admin))));
  }

  /** Adds before it removes, so that a failure leaves the person a way in. */
  private Optional<Account> setIdentities(
      MasUser user, Attribute.Identities wanted, Account before) {
    Field field = wanted.field();
    Set<Identity> goal = wanted.canonical().members();
    List<MasIdentities.Entry> present =
        before.identities(field).isEmpty() ? List.of() : mas.identities().of(user, field);
    Set<Identity> stored =
        present.stream()
            .map(MasIdentities.Entry::identity)
            .filter(identity -> goal.contains(identity.canonical()))
            .collect(Collectors.toCollection(HashSet::new));
    for (Identity identity : goal) {
      if (identity.isPhoneNumber()) {
        stored.add(identity);
      } else if (stored.stream().map(Identity::canonical).noneMatch(identity::equals)) {
        stored.add(mas.identities().add(user, identity));
      }
    }
    present.stream()
        .filter(entry -> !stored.contains(entry.identity()))
        .forEach(entry -> mas.identities().remove(user, entry));
    Account after = before.with(List.of(new Attribute.Identities(field, Set.copyOf(stored))));
    return field != Field.THREEPIDS || copyAddresses(before.id(), MasRecord.folded(goal))
        ? Optional.of(after)
        : Optional.empty();
  }

  /** Returns whether Synapse shows them. */
  private boolean copyAddresses(UserId id, Attribute wanted) {
    return inSynapse(id).contradicting(wanted).isEmpty()
        || synapse
            .accounts()
            .set(id, wanted)
            .filter(copy -> copy.contradicting(wanted).isEmpty())
            .isPresent();
  }

  /**
   * MAS is asked once, because each request queues a job that would also hit the account after a
   * reactivation. Synapse is told directly only when no job is left to wait for.
   */
  private void deactivate(UserId id, boolean erase) {
    Optional<MasUser> user = accounts.lookUp(id);
    if (user.isPresent() && !user.get().deactivated()) {
      mas.users().deactivate(user.get(), erase);
      awaitDeactivation(id, erase, MOST_POLLS);
      return;
    }
    if (user.isPresent() && user.get().mayHaveJob(clock.instant())) {
      awaitDeactivation(id, false, 1);
    }
    synapse.accounts().deactivate(id, erase);
  }

  /** MAS's job usually takes about a second. */
  private void awaitDeactivation(UserId id, boolean erase, int mostPolls) {
    for (int polls = 0; polls < mostPolls && !Thread.currentThread().isInterrupted(); polls++) {
      Account account = inSynapse(id);
      if (account.is(Field.DEACTIVATED) && (!erase || account.is(Field.ERASED))) {
        return;
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    throw new SynapseException(
        new SynapseFailure.Broken(
            "MAS has deactivated "
                + id
                + ", and Synapse does not show that yet. If it lasts, check that MAS's worker"
                + " runs."));
  }

  private Account inSynapse(UserId id) {
    return synapse
        .accounts()
        .find(id)
        .orElseThrow(
            () ->
                new SynapseException(
                    new SynapseFailure.Broken(
                        "MAS has " + id + ", and Synapse does not. See MAS's log.")));
  }
}
