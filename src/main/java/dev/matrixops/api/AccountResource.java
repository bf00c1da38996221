package dev.matrixops.api;

/** A resource about one account: a MatrixUser or a UserRatelimit. */
public interface AccountResource extends ManagedResource {
  AccountSpec spec();

  @Override
  AccountStatus status();

  @Override
  default Name homeserver() {
    return Name.of(spec().homeserverRef(), this);
  }
}
