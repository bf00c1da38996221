package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.matrixops.api.AccountSpec.HomeserverRef;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What an account should be. A null field is not managed. */
@ValidationRule(
    value = "self.userId" + Rules.USER_ID,
    fieldPath = ".userId",
    message = Rules.USER_ID_MESSAGE)
@ValidationRule(
    value = "self.userId == oldSelf.userId",
    fieldPath = ".userId",
    message =
        "cannot be changed, as Matrix accounts cannot be renamed; create another MatrixUser, or"
            + " give import --server-name if only the server is missing")
@ValidationRule(
    value = "self.homeserverRef == oldSelf.homeserverRef",
    fieldPath = ".homeserverRef",
    message = "cannot be changed; create another MatrixUser")
@ValidationRule(
    value =
        "!has(self.avatarUrl) ||"
            + " self.avatarUrl.matches('^\\\\s*(mxc://[^/\\\\s]+/[^/\\\\s]+)?\\\\s*$')",
    fieldPath = ".avatarUrl",
    message =
        "must look like mxc://example.org/abc (upload the image to the homeserver first), or be"
            + " empty to clear it")
@ValidationRule(
    value = "!has(self.erased) || !self.erased || (has(self.deactivated) && self.deactivated)",
    fieldPath = ".erased",
    message = "needs deactivated: true as well")
@ValidationRule(
    value = "!(has(self.avatar) && has(self.avatarUrl))",
    fieldPath = ".avatar",
    message = "set avatar or avatarUrl, not both")
@ValidationRule(
    value = "!has(self.lockAfter) || self.lockAfter" + Rules.TIME,
    fieldPath = ".lockAfter",
    message = Rules.TIME_MESSAGE)
@ValidationRule(
    value = "!has(self.deactivateAfter) || self.deactivateAfter" + Rules.TIME,
    fieldPath = ".deactivateAfter",
    message = Rules.TIME_MESSAGE)
@ValidationRule(
    value = "!has(self.logoutAt) || self.logoutAt" + Rules.TIME,
    fieldPath = ".logoutAt",
    message = Rules.TIME_MESSAGE)
@ValidationRule(
    value =
        "!has(self.accessToken) || !has(self.password) || self.accessToken.secretName !="
            + " (has(self.password.generate) ? self.password.generate.secretName :"
            + " has(self.password.secretRef) ? self.password.secretRef.name : '')",
    fieldPath = ".accessToken",
    message = "secretName must differ from the password's Secret")
@ValidationRule(
    value = "!has(self.crossSigning) || (has(self.accessToken) && has(self.accessToken.deviceId))",
    fieldPath = ".crossSigning",
    message = "needs accessToken.deviceId, which names the device to sign")
@ValidationRule(
    value =
        "!has(self.crossSigning) || ((!has(self.accessToken) || self.crossSigning.secretName !="
            + " self.accessToken.secretName) && (!has(self.password) ||"
            + " !has(self.password.generate) || self.crossSigning.secretName !="
            + " self.password.generate.secretName))",
    fieldPath = ".crossSigning",
    message = "secretName must differ from the Secrets of the token and of a generated password")
public record MatrixUserSpec(
    @Required
        @Size(max = 255)
        @JsonPropertyDescription(
            "The account: a localpart such as deploy-bot, or a full ID such as"
                + " @deploy-bot:example.org. A new localpart takes a-z, 0-9 and _ - . / = +;"
                + " an older account with other characters can be adopted. Immutable.")
        String userId,
    @Default("{\"name\":\"default\"}")
        @JsonPropertyDescription("The MatrixHomeserver that has the account. Immutable.")
        @Nullable HomeserverRef homeserverRef,
    @Size(max = 256)
        @JsonPropertyDescription(
            "The name shown in rooms, less any spaces around it. An empty string clears it.")
        @Nullable String displayName,
    @Size(max = 1000)
        @JsonPropertyDescription("The avatar, as an mxc:// URL. An empty string clears it.")
        @Nullable String avatarUrl,
    @Size(max = 255)
        @JsonPropertyDescription(
            "bot, support, or a type that the homeserver defines. An empty string clears it.")
        @Nullable String userType,
    @JsonPropertyDescription("Whether the account is a server admin.") @Nullable Boolean admin,
    @Size(max = 100)
        @JsonPropertyDescription(
            "All of the account's email addresses and phone numbers. Others are removed, including"
                + " those that the user added.")
        @Nullable List<Threepid> threepids,
    @Size(max = 100)
        @JsonPropertyDescription(
            "All of the account's links to single sign-on providers. Others are removed, including"
                + " those that a login made.")
        @Nullable List<ExternalId> externalIds,
    @JsonPropertyDescription("Whether what the user sends is silently dropped.")
        @Nullable Boolean shadowBanned,
    @JsonPropertyDescription("Whether the account is locked: it cannot be used, and loses nothing.")
        @Nullable Boolean locked,
    @JsonPropertyDescription(
            "Whether the account is suspended: it can log in and read, but not send or join.")
        @Nullable Boolean suspended,
    @JsonPropertyDescription(
            "true deactivates the account, which destroys its keys for good. false reactivates it."
                + " Left out, a deactivated account stays so.")
        @Nullable Boolean deactivated,
    @JsonPropertyDescription(
            "true also erases the profile and hides past messages from later joiners; it needs"
                + " deactivated: true. false permits reactivating an erased account.")
        @Nullable Boolean erased,
    @JsonPropertyDescription(
            "Whether erasure, by spec or by deletion policy, also deletes the user's uploads.")
        @Nullable Boolean purgeMedia,
    @JsonPropertyDescription(
            "Where the password comes from. It is sent only when its value changes.")
        @Nullable Password password,
    @JsonPropertyDescription("Keeps a working access token in a Secret.")
        @Nullable AccessToken accessToken,
    @JsonPropertyDescription("Cleans up the account's devices.") @Nullable Devices devices,
    @JsonPropertyDescription(
            "Enforce repairs differences; Observe only reports them. By default the homeserver's"
                + " defaults.mode.")
        @Nullable Mode mode,
    @JsonPropertyDescription(
            "Whether to take over an account that this resource did not create. By default the"
                + " homeserver's defaults.adopt.")
        @Nullable Boolean adopt,
    @Default("Retain")
        @JsonPropertyDescription(
            "What happens to the account when this resource is deleted. Deactivate and"
                + " Erase cannot be undone. Under every policy the token is revoked, and its"
                + " device loses its keys.")
        @Nullable DeletionPolicy deletionPolicy,
    @Size(max = 200)
        @JsonPropertyDescription(
            "Rooms and spaces to be in, or to stay out of. Others are left alone.")
        @Nullable List<Room> rooms,
    @JsonPropertyDescription("The avatar as an image file, in place of avatarUrl.")
        @Nullable Avatar avatar,
    @Size(max = 4)
        @JsonPropertyDescription(
            "Fields that are set when this resource creates the account, and are the person's own"
                + " from then on.")
        @Nullable List<InitialField> initialOnly,
    @Size(max = 40)
        @JsonPropertyDescription("From this time on, the account is locked, whatever locked says.")
        @Nullable String lockAfter,
    @JsonPropertyDescription(
            "Labels and annotations for the Secrets of the token and of a generated password.")
        @Nullable SecretTemplate secretTemplate,
    @Size(max = 200)
        @JsonPropertyDescription(
            "The groups that the account is in. They act only through the members of a MatrixRoom.")
        @Nullable List<@Size(min = 1, max = 255) String> groups,
    @JsonPropertyDescription(
            "true locks the account, and takes away its sessions, pushers, admin flag"
                + " and managed rooms, whatever the rest of the spec says. Its devices lose"
                + " their keys.")
        @Nullable Boolean offboarded,
    @Size(max = 40)
        @JsonPropertyDescription("From this time on, the spec counts as saying deactivated: true.")
        @Nullable String deactivateAfter,
    @Size(max = 40)
        @JsonPropertyDescription(
            "When this time has passed, every session but that of accessToken ends, and"
                + " those devices lose their keys. That happens once for each value.")
        @Nullable String logoutAt,
    @JsonPropertyDescription(
            "Gives the account a cross-signing identity, and signs the keys that the bot uploads"
                + " for accessToken.deviceId, so that clients trust its messages. Removing it"
                + " leaves the identity, the signature and the Secret as they are.")
        @Nullable CrossSigning crossSigning)
    implements AccountSpec {

  public MatrixUserSpec(
      String userId,
      @Nullable HomeserverRef homeserverRef,
      @Nullable String displayName,
      @Nullable String avatarUrl,
      @Nullable String userType,
      @Nullable Boolean admin,
      @Nullable List<Threepid> threepids,
      @Nullable List<ExternalId> externalIds,
      @Nullable Boolean shadowBanned,
      @Nullable Boolean locked,
      @Nullable Boolean suspended,
      @Nullable Boolean deactivated,
      @Nullable Boolean erased,
      @Nullable Boolean purgeMedia,
      @Nullable Password password,
      @Nullable AccessToken accessToken,
      @Nullable Devices devices,
      @Nullable Mode mode,
      @Nullable Boolean adopt,
      @Nullable DeletionPolicy deletionPolicy,
      @Nullable List<Room> rooms,
      @Nullable Avatar avatar,
      @Nullable List<InitialField> initialOnly,
      @Nullable String lockAfter,
      @Nullable SecretTemplate secretTemplate) {
    this(
        userId,
        homeserverRef,
        displayName,
        avatarUrl,
        userType,
        admin,
        threepids,
        externalIds,
        shadowBanned,
        locked,
        suspended,
        deactivated,
        erased,
        purgeMedia,
        password,
        accessToken,
        devices,
        mode,
        adopt,
        deletionPolicy,
        rooms,
        avatar,
        initialOnly,
        lockAfter,
        secretTemplate,
        null,
        null,
        null,
        null,
        null);
  }

  public MatrixUserSpec(
      String userId,
      @Nullable HomeserverRef homeserverRef,
      @Nullable String displayName,
      @Nullable String avatarUrl,
      @Nullable String userType,
      @Nullable Boolean admin,
      @Nullable List<Threepid> threepids,
      @Nullable List<ExternalId> externalIds,
      @Nullable Boolean shadowBanned,
      @Nullable Boolean locked,
      @Nullable Boolean suspended,
      @Nullable Boolean deactivated,
      @Nullable Boolean erased,
      @Nullable Boolean purgeMedia,
      @Nullable Password password,
      @Nullable AccessToken accessToken,
      @Nullable Devices devices,
      @Nullable Mode mode,
      @Nullable Boolean adopt,
      @Nullable DeletionPolicy deletionPolicy) {
    this(
        userId,
        homeserverRef,
        displayName,
        avatarUrl,
        userType,
        admin,
        threepids,
        externalIds,
        shadowBanned,
        locked,
        suspended,
        deactivated,
        erased,
        purgeMedia,
        password,
        accessToken,
        devices,
        mode,
        adopt,
        deletionPolicy,
        null,
        null,
        null,
        null,
        null);
  }

  /** The stated deletion policy, or the default. */
  public DeletionPolicy onDeletion() {
    return requireNonNullElse(deletionPolicy, DeletionPolicy.RETAIN);
  }

  /** An address, as typed. */
  @ValidationRule(
      value =
          "self.medium != 'email' || self.address.matches('^\\\\s*[^@\\\\s]+@[^@\\\\s]+\\\\s*$')",
      fieldPath = ".address",
      message = "must be one email address, such as bot@example.org")
  @ValidationRule(
      value = "self.medium != 'msisdn' || self.address.matches('^[^0-9A-Za-z]*[1-9][^A-Za-z]*$')",
      fieldPath = ".address",
      message = "must be a phone number that starts with its country code, such as +44 7700 900123")
  public record Threepid(
      @Required @JsonPropertyDescription("email, or msisdn for a phone number.") Medium medium,
      @Required
          @Size(max = 500)
          @JsonPropertyDescription(
              "The address in any case, or the number with its country code. A number may"
                  + " have +, spaces, dashes, dots and brackets.")
          String address) {}

  /** The kind of an address. */
  public enum Medium {
    @JsonProperty("email")
    EMAIL,
    @JsonProperty("msisdn")
    MSISDN,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** A link to a single sign-on provider, as typed. */
  public record ExternalId(
      @Required
          @Size(min = 1, max = 255)
          @JsonPropertyDescription(
              "The provider's ID. In Synapse that is oidc- followed by the idp_id; in Matrix"
                  + " Authentication Service, its ULID or its human_name.")
          String authProvider,
      @Required
          @Size(min = 1, max = 1000)
          @JsonPropertyDescription("The user's ID at that provider. Case matters.")
          String externalId) {}

  /** The source of the password. */
  @ValidationRule(
      value = "has(self.secretRef) != has(self.generate)",
      message = "set exactly one of secretRef and generate")
  public record Password(
      @JsonPropertyDescription("Reads the password from a Secret. A trailing newline is dropped.")
          @Nullable SecretKeyRef secretRef,
      @JsonPropertyDescription("Makes a random password and keeps it in a Secret.")
          @Nullable Generate generate,
      @JsonPropertyDescription(
              "Whether a new password logs out all devices, which deletes their encryption keys. By"
                  + " default false.")
          @Nullable Boolean logoutDevices) {

    /** The Secret that holds the password, whoever writes it. */
    public Optional<String> secret() {
      return generate != null
          ? Optional.of(generate.secretName())
          : Optional.ofNullable(secretRef).map(SecretKeyRef::name);
    }
  }

  /** Where a generated password goes. */
  @ValidationRule(
      value = "self.secretName" + Rules.NAME,
      fieldPath = ".secretName",
      message = Rules.NAME_MESSAGE)
  public record Generate(
      @Required
          @Size(max = 253)
          @JsonPropertyDescription(
              "The Secret to create, with the keys userId and password. Deleting it makes a new"
                  + " password.")
          String secretName) {}

  /** The token to keep. */
  @ValidationRule(
      value = "self.secretName" + Rules.NAME,
      fieldPath = ".secretName",
      message = Rules.NAME_MESSAGE)
  @ValidationRule(
      value =
          "!has(self.ttl) || (self.ttl"
              + Rules.DURATION
              + " && duration(self.ttl) >= duration('5s'))",
      fieldPath = ".ttl",
      message = Rules.DURATION_MESSAGE + "5s")
  @ValidationRule(
      value = "!(has(self.ttl) && has(self.deviceId))",
      message = "set ttl or deviceId, not both: the server decides how long a device's token lasts")
  @ValidationRule(
      value = "!has(self.deviceName) || has(self.deviceId)",
      fieldPath = ".deviceName",
      message = "needs deviceId as well")
  @ValidationRule(
      value = "!has(self.deviceId) || self.deviceId.matches('^[A-Za-z0-9][A-Za-z0-9._~-]*$')",
      fieldPath = ".deviceId",
      message = "must start with a letter or digit, and hold only those and . _ ~ -")
  public record AccessToken(
      @Required
          @Size(max = 253)
          @JsonPropertyDescription(
              "The Secret to create, with the keys userId, accessToken, homeserverUrl, and"
                  + " expiresAt or deviceId. Deleting it revokes the token and issues another.")
          String secretName,
      @Size(max = 32)
          @JsonPropertyDescription(
              "How long each token lives; it is replaced after two thirds of that. By default"
                  + " 720h.")
          @Nullable String ttl,
      @Size(max = 255)
          @JsonPropertyDescription(
              "Puts the token on this device, which end-to-end encryption needs. Without Matrix"
                  + " Authentication Service that takes spec.password.")
          @Nullable String deviceId,
      @Size(max = 100) @JsonPropertyDescription("The name of that device.")
          @Nullable String deviceName) {}

  /** Where the recovery key of the account's identity is kept. */
  @ValidationRule(
      value = "self.secretName" + Rules.NAME,
      fieldPath = ".secretName",
      message = Rules.NAME_MESSAGE)
  public record CrossSigning(
      @Required
          @Size(max = 253)
          @JsonPropertyDescription(
              "The Secret that gets the keys userId and recoveryKey. It outlives this resource and"
                  + " cannot be made again, so back it up. If the account has an identity already,"
                  + " create it yourself with that identity's recoveryKey.")
          String secretName) {}

  /** Which devices to delete. */
  @ValidationRule(
      value = "self.maxIdle" + Rules.DURATION + " && duration(self.maxIdle) >= duration('1s')",
      fieldPath = ".maxIdle",
      message = Rules.DURATION_MESSAGE + "1s")
  public record Devices(
      @Required
          @Size(max = 32)
          @JsonPropertyDescription(
              "Deletes devices, and their keys, that were not seen for this long. Spares"
                  + " accessToken.deviceId, dehydrated devices and those never seen.")
          String maxIdle) {}

  /** The account's place in one room or space. */
  @ValidationRule(
      value = "self.room" + Rules.ROOM,
      fieldPath = ".room",
      message = Rules.ROOM_MESSAGE)
  @ValidationRule(
      value = "!has(self.powerLevel) || !has(self.membership) || self.membership == 'Join'",
      fieldPath = ".powerLevel",
      message = "does not go with membership: Leave")
  public record Room(
      @Required @Size(max = 255) @JsonPropertyDescription("An alias or an ID.") String room,
      @JsonPropertyDescription("Join, which is the default, or Leave.")
          @Nullable Membership membership,
      @Min(-100)
          @Max(1_000_000)
          @JsonPropertyDescription("The power level there. Left out, it is not managed.")
          @Nullable Long powerLevel) {}

  /** Whether the account is to be in a room. */
  public enum Membership {
    @JsonProperty("Join")
    JOIN,
    @JsonProperty("Leave")
    LEAVE,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** The source of the avatar. */
  public record Avatar(
      @Required
          @JsonPropertyDescription(
              "A PNG, JPEG, GIF or WebP image in a ConfigMap. Each content is uploaded once.")
          ConfigMapKeyRef configMapRef) {}

  /** Names one file in a ConfigMap. */
  @ValidationRule(
      value = "self.name" + Rules.NAME,
      fieldPath = ".name",
      message = Rules.NAME_MESSAGE)
  public record ConfigMapKeyRef(
      @Required
          @Size(max = 253)
          @JsonPropertyDescription("The name of a ConfigMap in this resource's namespace.")
          String name,
      @Required @Size(min = 1, max = 253) @JsonPropertyDescription("The key in that ConfigMap.")
          String key) {}

  /** A field that can be left to the person once the account is made. */
  public enum InitialField {
    @JsonProperty("displayName")
    DISPLAY_NAME,
    @JsonProperty("avatar")
    AVATAR,
    @JsonProperty("avatarUrl")
    AVATAR_URL,
    @JsonProperty("password")
    PASSWORD,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** Metadata for the Secrets that the operator makes for workloads. */
  public record SecretTemplate(
      @Size(max = 64) @JsonPropertyDescription("Labels, other than the operator's own.")
          @Nullable Map<String, @Size(max = 63) String> labels,
      @Size(max = 64) @JsonPropertyDescription("Annotations, other than the operator's own.")
          @Nullable Map<String, @Size(max = 2048) String> annotations) {}

  /** What becomes of the account when its resource is deleted. */
  public enum DeletionPolicy {
    @JsonProperty("Retain")
    RETAIN,
    @JsonProperty("Lock")
    LOCK,
    @JsonProperty("Deactivate")
    DEACTIVATE,
    @JsonProperty("Erase")
    ERASE,
    @JsonProperty("Offboard")
    OFFBOARD,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }
}
