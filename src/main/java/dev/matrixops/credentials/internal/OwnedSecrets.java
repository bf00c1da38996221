package dev.matrixops.credentials.internal;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Contract;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.Secrets;
import dev.matrixops.plan.intent.SecretMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The Secrets that belong to one MatrixUser, and go when it goes. */
record OwnedSecrets(Secrets secrets, MatrixUser owner) {
  static final String USER_ID = "userId";

  Optional<Secret> find(String name) {
    return secrets.find(inNamespace(name));
  }

  /** Empty when the name is free, and a refusal when the Secret is somebody else's. */
  Optional<Secret> claim(String name, Role role) {
    Optional<Secret> found = find(name);
    if (found.isPresent() && !isOwn(found.get(), role)) {
      throw Role.conflict(found.get());
    }
    return found;
  }

  Secret blank(String name) {
    return Secrets.blank(inNamespace(name));
  }

  /** People and policy engines edit metadata, so either of two signs is enough. */
  boolean isOwn(Secret secret, Role role) {
    boolean described = role.describes(secret, Name.of(owner));
    if (isAttached(secret)) {
      return described || role.fits(secret);
    }
    // What an earlier resource of this name left behind is ours only if it is for the same account.
    return described
        && Secrets.value(secret, USER_ID)
            .filter(
                id ->
                    UserId.localpartOf(id.reveal())
                        .equals(UserId.localpartOf(owner.spec().userId())))
            .isPresent();
  }

  /** False for one that a restore from a backup has brought back. */
  boolean isAttached(Secret secret) {
    return secret.hasOwnerReferenceFor(owner.getMetadata().getUid());
  }

  /** Makes one of our Secrets hold this data and carry our metadata. What matches is not sent. */
  Secret write(Secret secret, Role role, Map<String, String> data) {
    return secrets.write(mend(secret, role), data);
  }

  /** Puts back the metadata that one of our Secrets has lost, and keeps what others have added. */
  Secret mend(Secret secret, Role role) {
    ObjectMeta metadata = secret.getMetadata();
    ObjectMeta before = new ObjectMetaBuilder(metadata).build();
    if (role != Role.TOKEN_LEDGER) {
      SecretMetadata.apply(owner.spec(), metadata);
    }
    role.mark(secret, Name.of(owner));
    if (!secret.isMarkedForDeletion() && role == Role.TOKEN_LEDGER) {
      secret.addFinalizer(Contract.REVOKE_FINALIZER);
    }
    if (!isAttached(secret)) {
      metadata.setOwnerReferences(List.of(reference()));
    }
    return metadata.getResourceVersion() == null || metadata.equals(before)
        ? secret
        : secrets.update(secret);
  }

  private OwnerReference reference() {
    return new OwnerReference(
        owner.getApiVersion(),
        null,
        true,
        owner.getKind(),
        owner.getMetadata().getName(),
        owner.getMetadata().getUid());
  }

  private Name inNamespace(String name) {
    return new Name(owner.getMetadata().getNamespace(), name);
  }
}
