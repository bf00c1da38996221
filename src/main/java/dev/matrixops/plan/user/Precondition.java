package dev.matrixops.plan.user;

/** Something that a step rests on. It holds unless a step that was to bring it about has failed. */
public record Precondition(String name) {
  public static final Precondition ACCOUNT_CLAIMED = new Precondition("the account is claimed");
  public static final Precondition DEVICE_KEPT = new Precondition("the device has a session");
  public static final Precondition LIFECYCLE_SETTLED =
      new Precondition("the account is as active as it is to be");
  public static final Precondition RESTRICTED = new Precondition("the restrictions are in place");
  public static final Precondition TOKENS_REVOKED = new Precondition("old tokens are revoked");
  public static final Precondition SESSIONS_ENDED = new Precondition("old sessions are ended");
  public static final Precondition PASSWORD_IN_PLACE = new Precondition("the password is in place");
  public static final Precondition EARLIER_KEYS_NOTED =
      new Precondition("the keys from before the token are on record");
  public static final Precondition TOKEN_IN_PLACE = new Precondition("the token is in place");
  public static final Precondition KEYS_IN_STEP =
      new Precondition("the earlier steps of cross-signing are done");
  public static final Precondition IMAGE_UPLOADED = new Precondition("the image is uploaded");

  /** Lost when a request fails in a way that concerns the whole server. */
  public static final Precondition SERVER_UP = new Precondition("the server answers");

  /** Lost when a long pass has to make way for a change. */
  public static final Precondition TURN = new Precondition("nothing more urgent waits");

  static Precondition accessTo(String roomId) {
    return new Precondition("the earlier steps in " + roomId + " are done");
  }
}
