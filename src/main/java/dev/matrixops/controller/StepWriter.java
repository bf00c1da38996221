package dev.matrixops.controller;

import dev.matrixops.account.Account;
import dev.matrixops.account.Attribute;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.Step;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Sends the steps of a plan to Synapse. Where Synapse says no, it throws a refusal in Synapse's
 * words.
 */
record StepWriter(Synapse synapse, UserId id) {

  /** Empty when somebody else has taken the name. */
  Optional<Account> create(Step.Create step) {
    return explained(step.fields(), id, () -> synapse.accounts().create(id, step.initial()));
  }

  /** Returns the account afterwards, if the reply shows it. */
  Optional<Account> write(Step step, Account before) {
    return explained(step.fields(), id, () -> send(step, before));
  }

  static <T> T explained(List<Field> fields, UserId id, Supplier<T> write) {
    try {
      return write.get();
    } catch (SynapseException e) {
      if (e.refused(409) && fields.contains(Field.EXTERNAL_IDS)) {
        throw new Refusal(
                Reason.IDENTITY_IN_USE,
                "An entry of spec.externalIds belongs to another account. Remove it there first, or"
                    + " from this spec.")
            .raise();
      }
      if (e.failure() instanceof SynapseFailure.Refused) {
        throw new Refusal(
                Reason.REJECTED,
                "Synapse refused "
                    + Field.list(fields)
                    + " for "
                    + id
                    + " ("
                    + e.getMessage()
                    + "). Change the spec, or the homeserver's configuration.")
            .raise();
      }
      throw e;
    }
  }

  private Optional<Account> send(Step step, Account before) {
    if (step instanceof Step.Change change) {
      return set(change.attribute(), before);
    }
    if (step instanceof Step.Reactivate) {
      return synapse.accounts().set(id, new Attribute.Flag(Field.DEACTIVATED, false));
    }
    if (step instanceof Step.Deactivate deactivate) {
      synapse.accounts().deactivate(id, deactivate.erase());
    } else if (step instanceof Step.PurgeMedia purge) {
      synapse.media().purge(id, purge.uploads());
    } else if (step instanceof Step.DeleteDevices devices) {
      synapse.devices().delete(id, devices.deviceIds());
    } else {
      throw new IllegalStateException(id + " has vanished, which Synapse's accounts never do");
    }
    return Optional.empty();
  }

  private Optional<Account> set(Attribute attribute, Account before) {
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
