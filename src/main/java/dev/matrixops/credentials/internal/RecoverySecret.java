package dev.matrixops.credentials.internal;

import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.account.keys.RecoveryKey;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.Map;
import java.util.Optional;

/**
 * The Secret of an account's recovery key. The key cannot be made again, so the Secret has no owner
 * and is never changed or deleted. Anybody may have made it.
 */
public record RecoverySecret(Secrets secrets, Name owner, String secretName, UserId id) {
  private static final String KEY = Role.RECOVERY_KEY.key();

  public Optional<Sensitive> read() {
    Optional<Secret> secret = secrets.find(name());
    if (secret
        .flatMap(found -> Secrets.value(found, OwnedSecrets.USER_ID))
        .filter(named -> !UserId.of(named.reveal(), id.serverName()).equals(id))
        .isPresent()) {
      throw conflict(
          "is for another account than "
              + id
              + ". Use another name in spec.crossSigning.secretName.");
    }
    return secret.flatMap(found -> Secrets.value(found, KEY));
  }

  public void create(RecoveryKey key) {
    if (secrets.find(name()).isPresent()) {
      throw conflict(
          "exists without a recoveryKey, and is left alone. Use another name in"
              + " spec.crossSigning.secretName, or delete it if nothing needs it.");
    }
    secrets.write(
        Role.RECOVERY_KEY.blank(name(), owner),
        Map.of(OwnedSecrets.USER_ID, id.toString(), KEY, key.text().reveal()));
  }

  private Name name() {
    return new Name(owner.namespace(), secretName);
  }

  private RefusedException conflict(String finding) {
    return new Refusal(Reason.SECRET_CONFLICT, "The Secret " + name() + " " + finding).raise();
  }
}
