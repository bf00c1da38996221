package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

/** A resource about one account: a MatrixUser or a UserRatelimit. */
public interface AccountResource extends MatrixResource {
  AccountSpec spec();

  @Override
  AccountStatus status();

  default Name homeserver() {
    AccountSpec.HomeserverRef ref =
        requireNonNullElse(spec().homeserverRef(), new AccountSpec.HomeserverRef(null, null));
    return new Name(
        requireNonNullElse(ref.namespace(), getMetadata().getNamespace()),
        requireNonNullElse(ref.name(), "default"));
  }

  /** Whether the account matched the present spec when it was last looked at. */
  default boolean settled() {
    return answered() && status().reports(Reason.SYNCED) && !isMarkedForDeletion();
  }
}
