package dev.matrixops.plan.signing;

/** One write for an account's cross-signing. Each rests on those before it. */
public enum SigningStep {
  /** Puts a new recovery key into the Secret. */
  CREATE_RECOVERY_KEY,
  /** Stores the three private keys, and publishes the public ones. */
  CREATE_IDENTITY,
  /** Writes the secret storage again, for the identity that the account has. */
  RESTORE_STORAGE,
  /** Keeps the master key. The account's other devices lose their signatures. */
  REPLACE_SELF_SIGNING_KEY,
  SIGN_DEVICE
}
