package dev.matrixops.account.keys;

/** How much of an account's identity the recovery key in the Secret gives. It names no key. */
public enum Custody {
  /** There is no recovery key, and nothing that one would open. */
  NOTHING_YET,
  /** There is no recovery key, but there is an identity or a secret storage. */
  KEY_MISSING,
  KEY_MALFORMED,
  /** It does not open the account's secret storage. */
  KEY_WRONG,
  /** It does not lead to the master key that the server shows. */
  MASTER_KEY_MISSING,
  /** It leads to a published key that the secret storage lacks, as after a deactivation. */
  STORAGE_LOST,
  /**
   * It gives the master key, but the server lacks one of the others, or shows a self-signing key
   * that is not stored.
   */
  INCOMPLETE,
  /** It gives all that is needed, or the account has no identity yet. */
  FULL
}
