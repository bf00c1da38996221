package dev.matrixops.credentials.internal;

import static dev.matrixops.status.StatusField.PASSWORD_FINGERPRINT;

import dev.matrixops.account.Account;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.api.SecretKeyRef;
import dev.matrixops.authority.CredentialAuthority;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.cluster.StatusRecord;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.credentials.CredentialPlanner;
import dev.matrixops.plan.credentials.PasswordStep;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.Map;
import java.util.Optional;

/** Keeps an account's password equal to its Secret, and sends it only when it has changed. */
public final class PasswordWriter {
  private static final String KEY = Role.PASSWORD.key();

  private final Secrets secrets;
  private final Fingerprints fingerprints;

  public PasswordWriter(Secrets secrets) {
    this.secrets = secrets;
    this.fingerprints = new Fingerprints(secrets);
  }

  /** The password in its Secret. One that is to be generated is stored before anybody sends it. */
  public Sensitive resolve(MatrixUser user, MatrixUserSpec.Password spec, UserId id) {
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
    Secret secret =
        owned
            .claim(name, Role.PASSWORD)
            .map(found -> owned.mend(found, Role.PASSWORD))
            .orElseGet(
                () ->
                    owned.write(
                        owned.blank(name),
                        Role.PASSWORD,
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

  /**
   * Keeps up the metadata of a generated password's Secret that is no longer needed, if it is
   * there.
   */
  public void mendSecret(MatrixUser user) {
    OwnedSecrets owned = new OwnedSecrets(secrets, user);
    Optional.ofNullable(user.spec().password())
        .filter(spec -> spec.secretRef() == null)
        .flatMap(MatrixUserSpec.Password::secret)
        .flatMap(owned::find)
        .filter(secret -> owned.isOwn(secret, Role.PASSWORD))
        .ifPresent(secret -> owned.mend(secret, Role.PASSWORD));
  }

  /**
   * Returns whether the password had to be sent.
   *
   * @param restored whether the resource has come back from a backup, without its status
   */
  public boolean ensure(
      StatusRecord<MatrixUser> record,
      MatrixUserSpec.Password spec,
      Sensitive password,
      Account account,
      CredentialAuthority authority,
      boolean restored) {
    PasswordStep step = check(record, spec, password, account, restored);
    if (step != PasswordStep.KEEP) {
      send(record, password, account, authority, step == PasswordStep.SEND_AND_LOG_OUT);
    }
    return step != PasswordStep.KEEP;
  }

  /** Compares the password with the one that was sent last. */
  public PasswordStep check(
      StatusRecord<MatrixUser> record,
      MatrixUserSpec.Password spec,
      Sensitive password,
      Account account,
      boolean restored) {
    return CredentialPlanner.password(
        spec,
        record.get(PASSWORD_FINGERPRINT),
        fingerprints.of(record.resource().homeserver(), account, password),
        restored);
  }

  public void send(
      StatusRecord<MatrixUser> record,
      Sensitive password,
      Account account,
      CredentialAuthority authority,
      boolean logOut) {
    String wanted = fingerprints.of(record.resource().homeserver(), account, password);
    Optional<String> applied = record.get(PASSWORD_FINGERPRINT);
    // Until the server answers, either password may be the one in place.
    record.set(PASSWORD_FINGERPRINT, null);
    record.checkpoint();
    try {
      authority.setPassword(account.id(), password, logOut);
    } catch (SynapseException | RefusedException e) {
      if (!(e instanceof SynapseException failed)
          || failed.failure() instanceof SynapseFailure.Refused) {
        record.set(PASSWORD_FINGERPRINT, applied.orElse(null));
      }
      throw e;
    }
    record.set(PASSWORD_FINGERPRINT, wanted);
    record.save();
  }
}
