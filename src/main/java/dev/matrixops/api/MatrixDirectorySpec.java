package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.matrixops.api.AccountSpec.HomeserverRef;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where the people are listed, and what their MatrixUsers are to say. */
@ValidationRule(
    value = "has(self.ldap) != has(self.keycloak)",
    message = "set exactly one of ldap and keycloak")
@ValidationRule(
    value = "self.homeserverRef == oldSelf.homeserverRef",
    fieldPath = ".homeserverRef",
    message = "cannot be changed; create another MatrixDirectory")
@ValidationRule(
    value =
        "!has(self.interval) || (self.interval"
            + Rules.DURATION
            + " && duration(self.interval) >= duration('1s'))",
    fieldPath = ".interval",
    message = Rules.DURATION_MESSAGE + "1s")
@ValidationRule(
    value =
        "!has(self.deactivateLeaversAfter) || (self.deactivateLeaversAfter"
            + Rules.DURATION
            + " && duration(self.deactivateLeaversAfter) >= duration('1s'))",
    fieldPath = ".deactivateLeaversAfter",
    message = Rules.DURATION_MESSAGE + "1s")
@ValidationRule(
    value =
        "!has(self.adminGroups) || self.adminGroups.size() == 0 || !has(self.ldap) ||"
            + " has(self.ldap.groups)",
    fieldPath = ".adminGroups",
    message = "needs ldap.groups as well")
public record MatrixDirectorySpec(
    @Default("{\"name\":\"default\"}")
        @JsonPropertyDescription(
            "The MatrixHomeserver, which must be in this namespace. Immutable.")
        @Nullable HomeserverRef homeserverRef,
    @Size(max = 32) @JsonPropertyDescription("How often the directory is read. By default 5m.")
        @Nullable String interval,
    @JsonPropertyDescription("Reads OpenLDAP, 389, FreeIPA or Active Directory.")
        @Nullable Ldap ldap,
    @JsonPropertyDescription("Reads a realm of Keycloak.") @Nullable Keycloak keycloak,
    @JsonPropertyDescription(
            "PEM certificates to trust for the directory, in place of the system's.")
        @Nullable SecretKeyRef caSecretRef,
    @Size(min = 1, max = 255)
        @JsonPropertyDescription(
            "Links each account to its ID in the directory, at this single sign-on provider.")
        @Nullable String authProvider,
    @Size(max = 50)
        @JsonPropertyDescription(
            "The members of these groups are server admins, and the others are not. Left out, that"
                + " is not managed.")
        @Nullable List<@Size(min = 1, max = 255) String> adminGroups,
    @JsonPropertyDescription("More of each MatrixUser's spec.") @Nullable UserTemplate template,
    @Size(max = 32)
        @JsonPropertyDescription(
            "Deactivates an account that has been offboarded for this long, which cannot be undone."
                + " Left out, none is.")
        @Nullable String deactivateLeaversAfter,
    @JsonPropertyDescription(
            "Enforce writes MatrixUsers; Observe only says which it would. By default the"
                + " homeserver's defaults.mode.")
        @Nullable Mode mode) {

  /** The Secret with which the operator signs in, unless it reads anonymously. */
  public Optional<SecretKeyRef> credential() {
    return Optional.ofNullable(ldap)
        .map(Ldap::passwordSecretRef)
        .or(() -> Optional.ofNullable(keycloak).map(Keycloak::clientSecretRef));
  }

  /** An LDAP server. */
  @ValidationRule(
      value = "self.url.matches('^ldaps?://[^/?#@\\\\s]+/?$')",
      fieldPath = ".url",
      message = "must look like ldaps://ldap.example.org, with a port or without")
  @ValidationRule(
      value = "!has(self.startTls) || !self.startTls || self.url.startsWith('ldap://')",
      fieldPath = ".startTls",
      message = "goes with ldap:// only, as ldaps:// has TLS already")
  @ValidationRule(
      value = "has(self.bindDn) == has(self.passwordSecretRef)",
      message = "set both bindDn and passwordSecretRef, or neither")
  public record Ldap(
      @Required
          @Size(max = 2048)
          @JsonPropertyDescription(
              "ldaps://HOST, or ldap://HOST, which is in the clear without startTls.")
          String url,
      @JsonPropertyDescription(
              "Whether an ldap:// connection changes to TLS before anything is sent.")
          @Nullable Boolean startTls,
      @Size(min = 1, max = 1000)
          @JsonPropertyDescription(
              "The account that reads. Left out, the operator reads anonymously.")
          @Nullable String bindDn,
      @JsonPropertyDescription("That account's password.") @Nullable SecretKeyRef passwordSecretRef,
      @Required
          @JsonPropertyDescription(
              "Where the people are. The default filter finds inetOrgPersons, nsPersons and Active"
                  + " Directory's users.")
          Search users,
      @JsonPropertyDescription(
              "Where the groups are. The default filter finds the usual classes. Left out, no"
                  + " groups are read.")
          @Nullable Search groups,
      @JsonPropertyDescription("Which attributes describe a person.")
          @Nullable Attributes attributes) {}

  /** A search of a subtree. */
  public record Search(
      @Required @Size(min = 1, max = 1000) @JsonPropertyDescription("The DN below which to search.")
          String base,
      @Size(min = 1, max = 4000) @JsonPropertyDescription("An LDAP filter.")
          @Nullable String filter) {}

  /** The names of a person's attributes. */
  public record Attributes(
      @Size(min = 1, max = 100)
          @JsonPropertyDescription(
              "An ID that never changes. By default entryUUID; in Active Directory objectGUID.")
          @Nullable String id,
      @Size(min = 1, max = 100)
          @JsonPropertyDescription(
              "What names a new account. By default uid; in Active Directory sAMAccountName.")
          @Nullable String userId,
      @Size(max = 100)
          @JsonPropertyDescription(
              "By default cn; in Active Directory displayName. An empty string reads none.")
          @Nullable String displayName,
      @Size(max = 100) @JsonPropertyDescription("By default mail. An empty string reads none.")
          @Nullable String email) {}

  /** A realm of Keycloak. */
  @ValidationRule(
      value = "self.url" + Rules.URL,
      fieldPath = ".url",
      message = "must look like https://id.example.org, with a path or without")
  public record Keycloak(
      @Required
          @Size(max = 2048)
          @JsonPropertyDescription("Keycloak's address, up to but without /realms.")
          String url,
      @Required @Size(min = 1, max = 255) @JsonPropertyDescription("The realm's name.")
          String realm,
      @Required
          @Size(min = 1, max = 255)
          @JsonPropertyDescription(
              "A client of that realm whose service account has the role view-users.")
          String clientId,
      @Required @JsonPropertyDescription("That client's secret.") SecretKeyRef clientSecretRef) {}

  /** The fields of a MatrixUser that can be the same for many people. */
  @ValidationRule(
      value = "!(has(self.avatar) && has(self.avatarUrl))",
      fieldPath = ".avatar",
      message = "set avatar or avatarUrl, not both")
  @ValidationRule(
      value = "!has(self.avatarUrl) || self.avatarUrl.matches('^(mxc://[^/\\\\s]+/[^/\\\\s]+)?$')",
      fieldPath = ".avatarUrl",
      message = "must look like mxc://example.org/abc, or be empty")
  public record UserTemplate(
      @JsonPropertyDescription(AS_THERE) @Nullable Boolean adopt,
      @JsonPropertyDescription(AS_THERE) @Nullable Mode mode,
      @Size(max = 4) @JsonPropertyDescription(AS_THERE)
          @Nullable List<MatrixUserSpec.InitialField> initialOnly,
      @Size(max = 255) @JsonPropertyDescription(AS_THERE) @Nullable String userType,
      @Size(max = 1000) @JsonPropertyDescription(AS_THERE) @Nullable String avatarUrl,
      @JsonPropertyDescription(AS_THERE) MatrixUserSpec.@Nullable Avatar avatar,
      @Size(max = 200) @JsonPropertyDescription(AS_THERE) @Nullable List<MatrixUserSpec.Room> rooms,
      @JsonPropertyDescription(AS_THERE) MatrixUserSpec.@Nullable Devices devices,
      @JsonPropertyDescription(AS_THERE) @Nullable Boolean purgeMedia,
      @JsonPropertyDescription(AS_THERE) MatrixUserSpec.@Nullable DeletionPolicy deletionPolicy) {}

  private static final String AS_THERE = "As in a MatrixUser.";
}
