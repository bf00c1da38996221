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
    value = "self.url.matches('^https?://[^/?#@\\\\s]+(/[^?#\\\\s]*)?$')",
    fieldPath = ".url",
    message = "must look like http://synapse.matrix.svc:8008, with no credentials, query or spaces")
public record MatrixHomeserverSpec(
    @Required
        @Size(max = 2048)
        @JsonPropertyDescription(
            "The address of Synapse's main process, where /_synapse/admin is served. It may have a"
                + " path prefix.")
        String url,
    @Required @JsonPropertyDescription("How the operator becomes an admin.") Auth auth,
    @JsonPropertyDescription("PEM certificates to trust instead of the system's.")
        @Nullable SecretKeyRef caSecretRef,
    @Default("4")
        @Min(1)
        @Max(64)
        @JsonPropertyDescription(
            "How many requests the operator sends to this homeserver at a time.")
        @Nullable Long maxConcurrentRequests,
    @JsonPropertyDescription("How often accounts are compared with their specs.")
        @Nullable Intervals drift,
    @JsonPropertyDescription("Values for resources that leave these fields out.")
        @Nullable Defaults defaults,
    @Size(max = 500)
        @JsonPropertyDescription(
            "Localparts that are never written. * stands for any text and ? for one character.")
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
        @Nullable List<Tenant> tenants) {

  /** The source of admin rights. */
  @ValidationRule(
      value = "has(self.tokenSecretRef) != has(self.registrationSecretRef)",
      message = "set exactly one of tokenSecretRef and registrationSecretRef")
  public record Auth(
      @JsonPropertyDescription("The access token of a server admin.")
          @Nullable SecretKeyRef tokenSecretRef,
      @JsonPropertyDescription(
              "Synapse's registration_shared_secret. The operator registers an admin of its own"
                  + " with it.")
          @Nullable SecretKeyRef registrationSecretRef) {}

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
              "How often existence, profile, type, admin, lock, shadow-ban, deactivation and"
                  + " erasure are compared.")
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
              "Whether resources that do not say so take over existing accounts. By default false.")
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
          @Nullable List<Permission> allow) {}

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
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }
}
