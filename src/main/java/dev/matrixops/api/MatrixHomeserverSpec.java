package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How to reach a Synapse, and the rules for its accounts. */
@ValidationRule(
    value = "self.url" + Rules.URL,
    fieldPath = ".url",
    message = "must look like http://synapse.matrix.svc:8008, with no credentials, query or spaces")
@ValidationRule(
    value = "!has(self.clientUrl) || self.clientUrl" + Rules.URL,
    fieldPath = ".clientUrl",
    message = "must look like https://matrix.example.org, with no credentials, query or spaces")
public record MatrixHomeserverSpec(
    @Required
        @Size(max = 2048)
        @JsonPropertyDescription(
            "The address at which the operator reaches Synapse, /_synapse/admin included. With"
                + " workers, it is that of the proxy which routes to them. It may have a path"
                + " prefix.")
        String url,
    @Required @JsonPropertyDescription("How the operator becomes an admin.") Auth auth,
    @JsonPropertyDescription(
            "PEM certificates to trust instead of the system's, for Synapse and Matrix"
                + " Authentication Service alike.")
        @Nullable SecretKeyRef caSecretRef,
    @Min(1)
        @Max(64)
        @JsonPropertyDescription(
            "How many requests the operator sends to this homeserver at a time. Left out, it is 4,"
                + " and up to 8 while Synapse answers quickly.")
        @Nullable Long maxConcurrentRequests,
    @JsonPropertyDescription("How often accounts are compared with their specs.")
        @Nullable Intervals drift,
    @JsonPropertyDescription("Values for resources that leave these fields out.")
        @Nullable Defaults defaults,
    @Size(max = 500)
        @JsonPropertyDescription(
            "Localparts that no MatrixUser or UserRatelimit may name. * stands for any"
                + " text and ? for one character. Case is ignored.")
        @Nullable List<@Size(min = 1, max = 255) String> protectedLocalparts,
    @Default("10")
        @Min(0)
        @Max(1000)
        @JsonPropertyDescription(
            "How many deactivations and erasures may happen in an hour before a person must"
                + " approve. 0 holds every one.")
        @Nullable Long deactivationLimit,
    @Size(max = 500)
        @JsonPropertyDescription(
            "Which other namespaces may manage which accounts. This resource's own namespace may"
                + " manage all.")
        @Nullable List<Tenant> tenants,
    @Size(max = 500)
        @JsonPropertyDescription(
            "The rooms and spaces that MatrixUsers and MatrixRooms may name, as IDs,"
                + " canonical aliases or globs of either. Only these and their earlier and later"
                + " versions are ever touched.")
        @Nullable List<@Size(min = 1, max = 255) String> managedRooms,
    @JsonPropertyDescription(
            "Whether the operator makes itself an admin of a managed room in which it lacks access"
                + " or power. By default false.")
        @Nullable Boolean takeRoomAdmin,
    @Size(max = 2048)
        @JsonPropertyDescription(
            "The address that bots find in their token's Secret, as homeserverUrl. The operator"
                + " sends nothing to it. By default url.")
        @Nullable String clientUrl,
    @Min(0)
        @Max(1000)
        @JsonPropertyDescription(
            "How many accounts may lose access in an hour, because a list, a file or a"
                + " directory lacks them, before a person must approve. By default 20; 0 holds"
                + " every one.")
        @Nullable Long removalLimit,
    @JsonPropertyDescription(
            "Whether the operator keeps its own account free of Synapse's rate limits. By default"
                + " false.")
        @Nullable Boolean liftOwnRateLimit) {

  public MatrixHomeserverSpec(
      String url,
      Auth auth,
      @Nullable SecretKeyRef caSecretRef,
      @Nullable Long maxConcurrentRequests,
      @Nullable Intervals drift,
      @Nullable Defaults defaults,
      @Nullable List<String> protectedLocalparts,
      @Nullable Long deactivationLimit,
      @Nullable List<Tenant> tenants,
      @Nullable List<String> managedRooms,
      @Nullable Boolean takeRoomAdmin) {
    this(
        url,
        auth,
        caSecretRef,
        maxConcurrentRequests,
        drift,
        defaults,
        protectedLocalparts,
        deactivationLimit,
        tenants,
        managedRooms,
        takeRoomAdmin,
        null,
        null,
        null);
  }

  public MatrixHomeserverSpec(
      String url,
      Auth auth,
      @Nullable SecretKeyRef caSecretRef,
      @Nullable Long maxConcurrentRequests,
      @Nullable Intervals drift,
      @Nullable Defaults defaults,
      @Nullable List<String> protectedLocalparts,
      @Nullable Long deactivationLimit,
      @Nullable List<Tenant> tenants) {
    this(
        url,
        auth,
        caSecretRef,
        maxConcurrentRequests,
        drift,
        defaults,
        protectedLocalparts,
        deactivationLimit,
        tenants,
        null,
        null);
  }

  /** The source of admin rights. */
  @ValidationRule(
      value =
          "(has(self.tokenSecretRef) ? 1 : 0) + (has(self.registrationSecretRef) ? 1 : 0) +"
              + " (has(self.mas) ? 1 : 0) == 1",
      message = "set exactly one of tokenSecretRef and registrationSecretRef, or mas alone")
  public record Auth(
      @JsonPropertyDescription(
              "The access token of a server admin. White space around it is ignored.")
          @Nullable SecretKeyRef tokenSecretRef,
      @JsonPropertyDescription(
              "Synapse's registration_shared_secret. The operator registers an admin of its own"
                  + " with it.")
          @Nullable SecretKeyRef registrationSecretRef,
      @JsonPropertyDescription(
              "A client of Matrix Authentication Service. The operator makes an account of its own"
                  + " with it.")
          @Nullable Mas mas) {
    public Auth(
        @Nullable SecretKeyRef tokenSecretRef, @Nullable SecretKeyRef registrationSecretRef) {
      this(tokenSecretRef, registrationSecretRef, null);
    }
  }

  /** The way into Matrix Authentication Service. */
  @ValidationRule(
      value = "self.url" + Rules.URL,
      fieldPath = ".url",
      message = "must look like http://mas.matrix.svc:8081, with no credentials, query or spaces")
  @ValidationRule(
      value = "!has(self.tokenUrl) || self.tokenUrl" + Rules.URL,
      fieldPath = ".tokenUrl",
      message =
          "must look like http://mas.matrix.svc:8080/oauth2/token, with no credentials, query or"
              + " spaces")
  @ValidationRule(
      value = "self.clientId.matches('^[0-7][0-9A-HJKMNP-TV-Z]{25}$')",
      fieldPath = ".clientId",
      message =
          "must be the client_id in MAS's configuration, a ULID such as 01J44RKQYM4G3TNVANTMTDYTX6")
  public record Mas(
      @Required
          @Size(max = 2048)
          @JsonPropertyDescription("The address of the listener that has the adminapi resource.")
          String url,
      @Size(max = 2048)
          @JsonPropertyDescription("The token endpoint. By default /oauth2/token under url.")
          @Nullable String tokenUrl,
      @Required
          @Size(max = 26)
          @JsonPropertyDescription(
              "A client that is listed in policy.data.admin_clients, and uses client_secret_basic.")
          String clientId,
      @Required @JsonPropertyDescription("That client's secret.") SecretKeyRef clientSecretRef) {}

  /** The pace of drift detection. */
  @ValidationRule(
      value =
          "!has(self.sweepInterval) || (self.sweepInterval"
              + Rules.DURATION
              + " && duration(self.sweepInterval) >= duration('1s'))",
      fieldPath = ".sweepInterval",
      message = Rules.DURATION_MESSAGE + "1s")
  @ValidationRule(
      value =
          "!has(self.fullCheckInterval) || (self.fullCheckInterval"
              + Rules.DURATION
              + " && duration(self.fullCheckInterval) >= duration('1s'))",
      fieldPath = ".fullCheckInterval",
      message = Rules.DURATION_MESSAGE + "1s")
  public record Intervals(
      @Default("30s")
          @Size(max = 32)
          @JsonPropertyDescription(
              "How often existence, profile, type, admin, lock, shadow-ban, deactivation,"
                  + " erasure and rooms are compared.")
          @Nullable String sweepInterval,
      @Default("10m")
          @Size(max = 32)
          @JsonPropertyDescription(
              "How often addresses, external IDs, suspension, rate limits, credentials and devices"
                  + " are compared.")
          @Nullable String fullCheckInterval) {}

  /** Fallbacks for MatrixUser and UserRatelimit. */
  public record Defaults(
      @Default("Enforce") @JsonPropertyDescription("The mode of resources that state none.")
          @Nullable Mode mode,
      @JsonPropertyDescription(
              "Whether MatrixUsers without adopt take over existing accounts. It does not"
                  + " count for rooms. By default false.")
          @Nullable Boolean adopt) {}

  /** A grant to other namespaces. */
  @ValidationRule(
      value = "has(self.namespaces) != has(self.namespaceSelector)",
      message = "set exactly one of namespaces and namespaceSelector")
  public record Tenant(
      @Size(min = 1, max = 500) @JsonPropertyDescription("The namespaces, by name.")
          @Nullable List<@Size(min = 1, max = 63) String> namespaces,
      @JsonPropertyDescription("The namespaces, by label. An empty selector matches all.")
          @Nullable Selector namespaceSelector,
      @Required
          @Size(min = 1, max = 100)
          @JsonPropertyDescription(
              "The localparts that they may manage. * stands for any text, ? for one character and"
                  + " {namespace} for the resource's namespace.")
          List<@Size(min = 1, max = 255) String> localparts,
      @Size(max = 16)
          @JsonPropertyDescription(
              "What else they may manage. Without Admin they can neither grant that flag nor touch"
                  + " an account that has it.")
          @Nullable List<Permission> allow,
      @Size(max = 100)
          @JsonPropertyDescription(
              "Which of managedRooms they may name, as IDs, canonical aliases or globs of either."
                  + " {namespace} stands for the resource's namespace.")
          @Nullable List<@Size(min = 1, max = 255) String> rooms,
      @Min(0)
          @Max(1_000_000)
          @JsonPropertyDescription(
              "The highest power level that they may give in those rooms. By default 0.")
          @Nullable Long maxPowerLevel) {
    public Tenant(
        @Nullable List<String> namespaces,
        @Nullable Selector namespaceSelector,
        List<String> localparts,
        @Nullable List<Permission> allow) {
      this(namespaces, namespaceSelector, localparts, allow, null, null);
    }
  }

  /** A Kubernetes label selector. */
  public record Selector(
      @Size(max = 32) @JsonPropertyDescription("Labels that must all be present with these values.")
          @Nullable Map<String, @Size(max = 63) String> matchLabels,
      @Size(max = 32) @JsonPropertyDescription("Requirements that must all hold.")
          @Nullable List<Requirement> matchExpressions) {}

  /** One expression of a selector. */
  @ValidationRule(
      value =
          "(self.operator == 'In' || self.operator == 'NotIn') == (has(self.values) &&"
              + " self.values.size() > 0)",
      message = "In and NotIn need values; Exists and DoesNotExist take none")
  public record Requirement(
      @Required @Size(min = 1, max = 317) @JsonPropertyDescription("The label.") String key,
      @Required @JsonPropertyDescription("How the label relates to the values.") Relation operator,
      @Size(max = 100) @JsonPropertyDescription("The values, for In and NotIn.")
          @Nullable List<@Size(max = 63) String> values) {}

  /** The operator of a selector's expression. */
  public enum Relation {
    @JsonProperty("In")
    IN,
    @JsonProperty("NotIn")
    NOT_IN,
    @JsonProperty("Exists")
    EXISTS,
    @JsonProperty("DoesNotExist")
    DOES_NOT_EXIST,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }

  /** Something that a tenant may do only when told so. */
  public enum Permission {
    @JsonProperty("Admin")
    ADMIN,
    @JsonProperty("Threepids")
    THREEPIDS,
    @JsonProperty("ExternalIds")
    EXTERNAL_IDS,
    @JsonProperty("Ratelimit")
    RATELIMIT,
    @JsonProperty("Rooms")
    ROOMS,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }
}
