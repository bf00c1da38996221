package dev.matrixops.credentials;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import dev.matrixops.cluster.Secrets;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.List;
import java.util.Optional;

/** The Secrets that belong to one MatrixUser, and go when it goes. */
final class OwnedSecrets {
  static final String USER_ID = "userId";

  private final Secrets secrets;
  private final MatrixUser owner;

  OwnedSecrets(Secrets secrets, MatrixUser owner) {
    this.secrets = secrets;
    this.owner = owner;
  }

  /** Empty when there is no such Secret, or when it is somebody else's. */
  Optional<Secret> findOwn(String name, Role role) {
    return secrets.find(inNamespace(name)).filter(secret -> isOwn(secret, role)).map(this::attach);
  }

  /** Empty when the name is free, and a refusal when the Secret is somebody else's. */
  Optional<Secret> claim(String name, Role role) {
    Optional<Secret> found = secrets.find(inNamespace(name));
    if (found.isPresent() && !isOwn(found.get(), role)) {
      throw Role.conflict(found.get());
    }
    return found.map(this::attach);
  }

  Secret blank(String name, Role role) {
    Secret secret = role.blank(inNamespace(name), Name.of(owner));
    secret.getMetadata().setOwnerReferences(List.of(reference()));
    return secret;
  }

  private boolean isOwn(Secret secret, Role role) {
    if (!role.describes(secret, Name.of(owner))) {
      return false;
    }
    // What a namesake left behind is ours only if it is for the same account.
    return isAttached(secret)
        || Secrets.value(secret, USER_ID)
            .filter(
                id ->
                    UserId.localpartOf(id.reveal())
                        .equals(UserId.localpartOf(owner.spec().userId())))
            .isPresent();
  }

  private boolean isAttached(Secret secret) {
    return secret.hasOwnerReferenceFor(owner.getMetadata().getUid());
  }

  private Secret attach(Secret secret) {
    if (isAttached(secret) || secret.isMarkedForDeletion() || owner.isMarkedForDeletion()) {
      return secret;
    }
    secret.getMetadata().setOwnerReferences(List.of(reference()));
    return secrets.update(secret);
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
