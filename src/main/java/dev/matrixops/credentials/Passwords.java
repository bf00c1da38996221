package dev.matrixops.credentials;

import dev.matrixops.account.Account;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.plan.Refusal;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.Map;

/** Keeps an account's password equal to its Secret, and sends it only when it has changed. */
public final class Passwords {
  private static final String KEY = "password";
  private static final String FINGERPRINT = "passwordFingerprint";

  private final Secrets secrets;
  private final Fingerprints fingerprints;

  public Passwords(Secrets secrets) {
    this.secrets = secrets;
    this.fingerprints = new Fingerprints(secrets);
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
    record.set(FINGERPRINT, null);
  }

  public Applied ensure(
      StatusRecord<MatrixUser> record,
      MatrixUserSpec.Password spec,
      Account account,
      Synapse synapse) {
    MatrixUser user = record.resource();
    Sensitive password = resolve(user, spec, account.id());
    String wanted = fingerprints.of(user.homeserver(), account, password);
    String applied = record.has(FINGERPRINT) ? user.status().passwordFingerprint() : null;
    if (wanted.equals(applied)) {
      return new Applied(password, false);
    }
    // With a lost key the password is probably unchanged, which is no reason to log anybody out.
    boolean logout =
        Boolean.TRUE.equals(spec.logoutDevices())
            && (applied == null || Fingerprints.comparable(applied, wanted));
    // Until Synapse answers, either password may be the one in place.
    forget(record);
    record.checkpoint();
    try {
      synapse.accounts().setPassword(account.id(), password, logout);
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Refused) {
        record.set(FINGERPRINT, applied);
      }
      if (e.refused(403)) {
        throw new Refusal(
                Reason.REJECTED,
                "Synapse refused the password ("
                    + e.getMessage()
                    + "), as it does when passwords are disabled. Enable password_config on the"
                    + " homeserver, or remove spec.password.")
            .raise();
      }
      throw e;
    }
    record.set(FINGERPRINT, wanted);
    record.save();
    return new Applied(password, true);
  }

  private Sensitive resolve(MatrixUser user, MatrixUserSpec.Password spec, UserId id) {
    SecretKeyRef ref = spec.secretRef();
    if (ref != null) {
      return secrets.read(user.getMetadata().getNamespace(), ref);
    }
    String name =
        spec.secret()
            .orElseThrow(
                () ->
                    new Refusal(
                            Reason.INVALID_SPEC,
                            "spec.password has no source that this version knows. Set secretRef or"
                                + " generate.")
                        .raise());
    OwnedSecrets owned = new OwnedSecrets(secrets, user);
    // Stored before it is sent, so that no crash leaves a password that nobody knows.
    Secret secret =
        owned
            .claim(name, Role.PASSWORD)
            .orElseGet(
                () ->
                    secrets.write(
                        owned.blank(name, Role.PASSWORD),
                        Map.of(
                            OwnedSecrets.USER_ID,
                            id.toString(),
                            KEY,
                            Sensitive.random().reveal())));
    return Secrets.value(secret, KEY)
        .orElseThrow(
            () ->
                new Refusal(
                        Reason.SECRET_NOT_FOUND,
                        "The Secret "
                            + Name.of(secret)
                            + " has lost its password. Put it back, or delete the Secret to get a"
                            + " new one.")
                    .raise());
  }
}
