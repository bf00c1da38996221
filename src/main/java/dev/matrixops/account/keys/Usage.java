package dev.matrixops.account.keys;

/** What one of an identity's three keys is for. */
public enum Usage {
  /** Contacts know the account by it. It signs the other two. */
  MASTER("master"),
  /** Signs the account's own devices. */
  SELF_SIGNING("self_signing"),
  /** Signs other people's master keys. */
  USER_SIGNING("user_signing");

  private final String text;

  Usage(String text) {
    this.text = text;
  }

  /** As the specification spells it. */
  public String text() {
    return text;
  }

  /** The type of the account data that holds the private key. */
  public String secretName() {
    return "m.cross_signing." + text;
  }
}
