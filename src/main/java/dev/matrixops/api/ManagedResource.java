package dev.matrixops.api;

/** A resource about something on a homeserver: an account, a room or many accounts. */
public interface ManagedResource extends MatrixResource {
  /** The MatrixHomeserver that it names. */
  Name homeserver();

  /** Whether the homeserver matched the present spec when it was last looked at. */
  default boolean settled() {
    return answered() && status().reports(Reason.SYNCED) && !isMarkedForDeletion();
  }
}
