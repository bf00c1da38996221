package dev.matrixops.api;

/** Why a resource is, or is not, Ready. */
public enum Reason {
  SYNCED("Synced", State.READY),
  CONNECTED("Connected", State.READY),
  PROGRESSING("Progressing", State.WAITING),
  HOMESERVER_NOT_FOUND("HomeserverNotFound", State.WAITING),
  HOMESERVER_NOT_READY("HomeserverNotReady", State.WAITING),
  SECRET_NOT_FOUND("SecretNotFound", State.WAITING),
  USER_NOT_FOUND("UserNotFound", State.WAITING),
  UNREACHABLE("Unreachable", State.WAITING),
  RATE_LIMITED("RateLimited", State.WAITING),
  UNAUTHORIZED("Unauthorized", State.STALLED),
  NOT_SYNAPSE_ADMIN_API("NotSynapseAdminApi", State.STALLED),
  INVALID_SPEC("InvalidSpec", State.STALLED),
  REJECTED("Rejected", State.STALLED),
  UNSUPPORTED("Unsupported", State.STALLED),
  ADOPTION_REQUIRED("AdoptionRequired", State.STALLED),
  CONFLICT("Conflict", State.STALLED),
  IDENTITY_IN_USE("IdentityInUse", State.STALLED),
  SECRET_CONFLICT("SecretConflict", State.STALLED),
  ACCOUNT_DEACTIVATED("AccountDeactivated", State.STALLED),
  FORBIDDEN("Forbidden", State.STALLED),
  PROTECTED("Protected", State.STALLED),
  DEACTIVATION_HELD("DeactivationHeld", State.STALLED),
  DRIFTED("Drifted", State.STALLED),
  PAUSED("Paused", State.PAUSED),
  ROOM_NOT_FOUND("RoomNotFound", State.WAITING),
  ROOM_NOT_PERMITTED("RoomNotPermitted", State.STALLED),
  CONFIG_MAP_NOT_FOUND("ConfigMapNotFound", State.WAITING),
  REMOVAL_HELD("RemovalHeld", State.STALLED),
  READ_INCOMPLETE("ReadIncomplete", State.STALLED),
  CROSS_SIGNING_CONFLICT("CrossSigningConflict", State.STALLED),
  DEVICE_KEYS_CHANGED("DeviceKeysChanged", State.STALLED);

  /** Who acts next: nobody, the operator, or a person. */
  public enum State {
    READY,
    WAITING,
    STALLED,
    PAUSED
  }

  private final String text;
  private final State state;

  Reason(String text, State state) {
    this.text = text;
    this.state = state;
  }

  /** The spelling in conditions, Events and metrics. */
  public String text() {
    return text;
  }

  public State state() {
    return state;
  }
}
