package dev.matrixops.api;

import static java.util.Objects.requireNonNullElse;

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
import org.jspecify.annotations.Nullable;

/** The rate limit that an account should have. */
@ValidationRule(
    value = "self.userId" + Rules.USER_ID,
    fieldPath = ".userId",
    message = Rules.USER_ID_MESSAGE)
@ValidationRule(
    value = "self.userId == oldSelf.userId",
    fieldPath = ".userId",
    message = "cannot be changed; create another UserRatelimit")
@ValidationRule(
    value = "self.homeserverRef == oldSelf.homeserverRef",
    fieldPath = ".homeserverRef",
    message = "cannot be changed; create another UserRatelimit")
@ValidationRule(
    value = "self.burstCount > 0 || self.messagesPerSecond == 0",
    fieldPath = ".burstCount",
    message =
        "0 with a positive rate would block every message; use 1 or more, or 0 for both to switch"
            + " limiting off")
public record UserRatelimitSpec(
    @Required
        @Size(max = 255)
        @JsonPropertyDescription(
            "The account: a localpart or a full ID. It needs no MatrixUser, and may be an"
                + " application service's or the operator's own. Immutable.")
        String userId,
    @Default("{\"name\":\"default\"}")
        @JsonPropertyDescription("The MatrixHomeserver that has the account. Immutable.")
        @Nullable HomeserverRef homeserverRef,
    @Required
        @Min(0)
        @Max(1_000_000_000)
        @JsonPropertyDescription("The sustained rate. 0 switches limiting off.")
        Long messagesPerSecond,
    @Required
        @Min(0)
        @Max(1_000_000_000)
        @JsonPropertyDescription("How many messages may be sent at once. 0 only with a rate of 0.")
        Long burstCount,
    @JsonPropertyDescription(
            "Enforce repairs differences; Observe only reports them. By default the homeserver's"
                + " defaults.mode.")
        @Nullable Mode mode,
    @Default("Delete")
        @JsonPropertyDescription(
            "Whether deleting this resource removes the override or leaves it.")
        @Nullable DeletionPolicy deletionPolicy)
    implements AccountSpec {

  /** The stated deletion policy, or the default. */
  public DeletionPolicy onDeletion() {
    return requireNonNullElse(deletionPolicy, DeletionPolicy.DELETE);
  }

  /** What becomes of the override when its resource is deleted. */
  public enum DeletionPolicy {
    @JsonProperty("Delete")
    DELETE,
    @JsonProperty("Retain")
    RETAIN,
    /** A value from a newer CRD. */
    @JsonIgnore
    @JsonEnumDefaultValue
    UNKNOWN
  }
}
