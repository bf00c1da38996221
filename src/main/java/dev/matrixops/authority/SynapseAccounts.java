package dev.matrixops.authority;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Device;
import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.List;
import java.util.Optional;

/** Accounts through Synapse's admin API. */
record SynapseAccounts(Synapse synapse) implements AccountReader, AccountWriter {

  @Override
  public Optional<Account> find(UserId id) {
    return synapse.accounts().find(id);
  }

  @Override
  public Optional<UserId> holderOf(Identity identity) {
    return synapse.accounts().holderOf(identity);
  }

  @Override
  public List<Device> devices(UserId id) {
    return synapse.devices().of(id);
  }

  @Override
  public long uploads(UserId id) {
    return synapse.media().count(id);
  }

  @Override
  public Optional<Account> create(UserId id, Step.Create step) {
    return synapse.accounts().create(id, step.initial());
  }

  @Override
  public Account identify(Account created, List<Attribute.Identities> lists) {
    return synapse.accounts().setIdentities(created.id(), lists);
  }

  @Override
  public Optional<Account> carryOut(Step step, Account before) {
    UserId id = before.id();
    if (step instanceof Step.Change change) {
      return set(change.attribute(), before);
    }
    if (step instanceof Step.Reactivate) {
      return synapse.accounts().set(id, new Attribute.Flag(Field.DEACTIVATED, false));
    }
    if (step instanceof Step.Deactivate deactivate) {
      synapse.accounts().deactivate(id, deactivate.erase());
    } else if (step instanceof Step.PurgeMedia purge) {
      purge(id, purge.uploads());
    } else if (step instanceof Step.DeleteDevices devices) {
      synapse.devices().delete(id, devices.deviceIds());
    } else {
      throw new IllegalStateException(id + " has vanished, which Synapse's accounts never do");
    }
    return Optional.empty();
  }

  /**
   * A process that lacks the files would forget the uploads, and leave the files where they are.
   */
  private void purge(UserId id, long uploads) {
    if (synapse.media().lacksFiles(id)) {
      throw new Refusal(
              Reason.UNSUPPORTED,
              "The uploads of "
                  + id
                  + " remain. Synapse lists them, but does not have their files at this URL, as"
                  + " when a worker stores them. Route the media paths to that worker. If the files"
                  + " are gone already, set spec.purgeMedia: false.")
          .raise();
    }
    synapse.media().purge(id, uploads);
  }

  private Optional<Account> set(Attribute attribute, Account before) {
    UserId id = before.id();
    try {
      return synapse.accounts().set(id, attribute);
    } catch (SynapseException e) {
      boolean blank =
          before.text(Field.DISPLAY_NAME).isEmpty() && before.text(Field.AVATAR_URL).isEmpty();
      if (!(e.failure() instanceof SynapseFailure.Broken)
          || !attribute.field().isProfile()
          || !blank) {
        throw e;
      }
      // Some versions fail for good on an account that has no profile row. Clearing the name makes
      // one.
      synapse.accounts().set(id, new Attribute.Text(Field.DISPLAY_NAME, ""));
      return synapse.accounts().set(id, attribute);
    }
  }
}
