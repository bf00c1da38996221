package dev.matrixops.credentials;

import dev.matrixops.account.Account;
import dev.matrixops.account.Sensitive;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.authority.SynapseCredentials;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.credentials.internal.PasswordWriter;
import dev.matrixops.status.StatusField;
import dev.matrixops.synapse.Synapse;

/** Keeps an account's password equal to its Secret, and sends it only when it has changed. */
public final class Passwords {
  private final PasswordWriter writer;

  public Passwords(Secrets secrets) {
    this.writer = new PasswordWriter(secrets);
  }

  /**
   * The password that is in place.
   *
   * @param sent whether it was sent just now
   */
  public record Applied(Sensitive password, boolean sent) {}

  /**
   * Notes that the account has no password of ours: deactivation wipes it, or the spec has none.
   */
  public static void forget(StatusRecord<MatrixUser> record) {
    record.set(StatusField.PASSWORD_FINGERPRINT, null);
  }

  public Applied ensure(
      StatusRecord<MatrixUser> record,
      MatrixUserSpec.Password spec,
      Account account,
      Synapse synapse) {
    Sensitive password = writer.resolve(record.resource(), spec, account.id());
    return new Applied(
        password,
        writer.ensure(record, spec, password, account, new SynapseCredentials(synapse), false));
  }
}
