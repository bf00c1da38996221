package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonEnumDefaultValue;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;

/** Whether differences are repaired or only reported. */
public enum Mode {
  @JsonProperty("Enforce")
  ENFORCE,
  @JsonProperty("Observe")
  OBSERVE,
  /** A value from a newer CRD. */
  @JsonIgnore
  @JsonEnumDefaultValue
  UNKNOWN
}
