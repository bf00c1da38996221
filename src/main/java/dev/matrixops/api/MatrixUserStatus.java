package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator knows about an account, and what it must not forget across a restart. */
public record MatrixUserStatus(
    @JsonPropertyDescription("The full ID of the account.") @Nullable String userId,
    @JsonPropertyDescription("Whether this resource created the account or took it over.")
        @Nullable Origin origin,
    @JsonPropertyDescription(
            "When Synapse created the account. It tells the claimed account from another of the"
                + " same name, and is absent until Synapse has confirmed a creation.")
        @Nullable String accountCreatedAt,
    @JsonPropertyDescription(
            "The display name sent with a creation that Synapse has not confirmed yet.")
        @Nullable String pendingDisplayName,
    @JsonPropertyDescription(
            "Whether somebody else registered the name while this resource was creating it. It then"
                + " takes adopt: true to manage the account.")
        @Nullable Boolean nameTaken,
    @JsonPropertyDescription("Whether this is the one MatrixUser that may write the account.")
        @Nullable Boolean holdsAccount,
    @JsonPropertyDescription(
            "Fields whose last write may have stopped half-way, and will be sent again.")
        @Nullable List<String> unfinished,
    @JsonPropertyDescription(
            "Tells whether the password has changed since it was sent. It is keyed with a secret,"
                + " so it cannot be used to test guesses.")
        @Nullable String passwordFingerprint,
    @JsonPropertyDescription("Present while there may be a token to revoke.")
        @Nullable IssuedToken accessToken,
    @JsonPropertyDescription("Present while a deactivation waits for approval.")
        @Nullable Hold deactivationHold,
    @JsonPropertyDescription("The differences that are not being repaired.")
        @Nullable List<Drift> drift,
    @JsonPropertyDescription("The latest difference that somebody else caused.")
        @Nullable LastDrift lastDrift,
    @JsonPropertyDescription(
            "The last value of the reconcile-requested-at annotation that was acted on.")
        @Nullable String lastHandledReconcileAt,
    @JsonPropertyDescription("The generation that this status describes.")
        @Nullable Long observedGeneration,
    @JsonPropertyDescription("Ready, and Reconciling or Stalled when one applies.")
        @Nullable List<Condition> conditions,
    @JsonPropertyDescription(
            "What the operator did in rooms, so that it undoes no more than that when an entry"
                + " goes.")
        @Nullable List<Placement> rooms,
    @JsonPropertyDescription("Where the image of spec.avatar was uploaded to.")
        @Nullable UploadedAvatar avatar,
    @JsonPropertyDescription("The fields of spec.initialOnly that a new account has yet to get.")
        @Nullable List<String> initialPending,
    @JsonPropertyDescription("Whether spec.lockAfter has passed, and the account is locked.")
        @Nullable Boolean lockAfterApplied,
    @JsonPropertyDescription(
            "Active, Locked, Suspended, Offboarded, Deactivated or Absent, when the"
                + " account was last looked at. A sweep sees a suspension only if the spec"
                + " states suspended.")
        @Nullable String state,
    @JsonPropertyDescription("Whether the account was a server admin when it was last looked at.")
        @Nullable Boolean admin,
    @JsonPropertyDescription("Present from the start of an offboarding until the account is back.")
        @Nullable Offboarding offboarding,
    @JsonPropertyDescription("How far spec.logoutAt has been carried out.") @Nullable Logout logout,
    @JsonPropertyDescription("Present while an offboarding by deletion waits for approval.")
        @Nullable RemovalHold removalHold,
    @JsonPropertyDescription(
            "With spec.crossSigning: AwaitingDevice until the bot has uploaded its device's keys,"
                + " and then Signed. While it is Unsigned, the Ready condition says why.")
        @Nullable String crossSigning,
    @JsonPropertyDescription("The operator's record of which keys of the device it may sign.")
        @Nullable DeviceKeys deviceKeys)
    implements AccountStatus {

  public static final MatrixUserStatus EMPTY =
      new MatrixUserStatus(
          null, null, null, null, null, null, null, null, null, null, null, null, null, null, null);

  public MatrixUserStatus(
      @Nullable String userId,
      @Nullable Origin origin,
      @Nullable String accountCreatedAt,
      @Nullable String pendingDisplayName,
      @Nullable Boolean nameTaken,
      @Nullable Boolean holdsAccount,
      @Nullable List<String> unfinished,
      @Nullable String passwordFingerprint,
      @Nullable IssuedToken accessToken,
      @Nullable Hold deactivationHold,
      @Nullable List<Drift> drift,
      @Nullable LastDrift lastDrift,
      @Nullable String lastHandledReconcileAt,
      @Nullable Long observedGeneration,
      @Nullable List<Condition> conditions,
      @Nullable List<Placement> rooms,
      @Nullable UploadedAvatar avatar,
      @Nullable List<String> initialPending,
      @Nullable Boolean lockAfterApplied) {
    this(
        userId,
        origin,
        accountCreatedAt,
        pendingDisplayName,
        nameTaken,
        holdsAccount,
        unfinished,
        passwordFingerprint,
        accessToken,
        deactivationHold,
        drift,
        lastDrift,
        lastHandledReconcileAt,
        observedGeneration,
        conditions,
        rooms,
        avatar,
        initialPending,
        lockAfterApplied,
        null,
        null,
        null,
        null,
        null,
        null,
        null);
  }

  public MatrixUserStatus(
      @Nullable String userId,
      @Nullable Origin origin,
      @Nullable String accountCreatedAt,
      @Nullable String pendingDisplayName,
      @Nullable Boolean nameTaken,
      @Nullable Boolean holdsAccount,
      @Nullable List<String> unfinished,
      @Nullable String passwordFingerprint,
      @Nullable IssuedToken accessToken,
      @Nullable Hold deactivationHold,
      @Nullable List<Drift> drift,
      @Nullable LastDrift lastDrift,
      @Nullable String lastHandledReconcileAt,
      @Nullable Long observedGeneration,
      @Nullable List<Condition> conditions) {
    this(
        userId,
        origin,
        accountCreatedAt,
        pendingDisplayName,
        nameTaken,
        holdsAccount,
        unfinished,
        passwordFingerprint,
        accessToken,
        deactivationHold,
        drift,
        lastDrift,
        lastHandledReconcileAt,
        observedGeneration,
        conditions,
        null,
        null,
        null,
        null);
  }

  /** What the operator did in one room. */
  public record Placement(
      @JsonPropertyDescription("The room as the spec named it.") String room,
      @JsonPropertyDescription("Its ID at the time.") String roomId,
      @JsonPropertyDescription("Whether the operator put the account into it.")
          @Nullable Boolean joined,
      @JsonPropertyDescription("The power level that the operator gave.") @Nullable Long powerLevel,
      @JsonPropertyDescription("The level before that, unless it was the room's default.")
          @Nullable Long formerPowerLevel,
      @JsonPropertyDescription("A level that the operator is about to give.")
          @Nullable Long pendingPowerLevel) {}

  /** What an offboarding has to remember. */
  public record Offboarding(
      @JsonPropertyDescription("Whether the lock is its own, and ends with it.") boolean locked,
      @JsonPropertyDescription("Whether every session has been ended.") boolean loggedOut) {}

  /** A logout that has begun. */
  public record Logout(
      @JsonPropertyDescription("The value of spec.logoutAt.") String at,
      @JsonPropertyDescription("Whether the sessions have ended.") boolean done,
      @JsonPropertyDescription(
              "Until then, digests of the sessions that are to end, so that a retry spares later"
                  + " ones.")
          @Nullable List<String> sessions) {}

  /** What cross-signing remembers of a device. Its public keys appear as digests. */
  public record DeviceKeys(
      @JsonPropertyDescription("The device.") String deviceId,
      @JsonPropertyDescription("A digest of the keys that count as the bot's own.")
          @Nullable String trusted,
      @JsonPropertyDescription(
              "Whether the token is new, so that the next keys to appear will count.")
          @Nullable Boolean awaited,
      @JsonPropertyDescription("A digest of the keys that the device had before that token.")
          @Nullable String earlier) {}

  /** An image that the homeserver has. */
  public record UploadedAvatar(
      @JsonPropertyDescription("The SHA-256 digest of the file.") String digest,
      @JsonPropertyDescription("Its mxc:// URL.") String url) {}

  /** How the account came to be managed. */
  public enum Origin {
    @JsonProperty("Created")
    CREATED,
    @JsonProperty("Adopted")
    ADOPTED,
    /** A value from a newer operator. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** What is public about an issued token. */
  public record IssuedToken(
      @JsonPropertyDescription(
              "A digest of the URL that issued the token. Once the MatrixHomeserver is gone, a"
                  + " revocation goes only to that URL.")
          String issuer,
      @JsonPropertyDescription("When the current token expires.") @Nullable String expiresAt,
      @JsonPropertyDescription("The device that the current token is on.")
          @Nullable String deviceId,
      @JsonPropertyDescription(
              "Whether the current token was minted while the account was shadow-banned.")
          @Nullable Boolean shadowBanned,
      @JsonPropertyDescription(
              "The current token's personal session in Matrix Authentication Service.")
          @Nullable String sessionId,
      @JsonPropertyDescription("Whether that session reaches Synapse's admin API.")
          @Nullable Boolean admin) {
    public IssuedToken(String issuer, @Nullable String expiresAt) {
      this(issuer, expiresAt, null, null, null, null);
    }
  }

  /** A deactivation that the homeserver's limit stopped. */
  public record Hold(
      @JsonPropertyDescription("The generation that asked for it. An approval covers no other.")
          long generation,
      @JsonPropertyDescription(
              "The homeserver's latest approval at the time. A later one releases the hold.")
          String approval) {}
}
