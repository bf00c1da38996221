package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the statuses of MatrixUser and UserRatelimit share. */
public interface AccountStatus extends ResourceStatus {
  @Nullable String userId();

  @Nullable Boolean holdsAccount();

  @Override
  @Nullable List<Drift> drift();

  default boolean holds() {
    return Boolean.TRUE.equals(holdsAccount());
  }

  /** One field that differs. */
  record Drift(
      @JsonPropertyDescription("The field's name in the spec.") String field,
      @JsonPropertyDescription("What the spec says.") String desired,
      @JsonPropertyDescription("What Synapse has.") String actual) {}

  /** The latest difference that somebody else caused. */
  record LastDrift(
      @JsonPropertyDescription("When it was found.") String time,
      @JsonPropertyDescription("The fields that differed.") List<String> fields) {}
}
