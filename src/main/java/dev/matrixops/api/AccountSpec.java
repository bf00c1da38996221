package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** What the specs of MatrixUser and UserRatelimit share: which account, on which homeserver. */
public interface AccountSpec {
  String userId();

  @Nullable HomeserverRef homeserverRef();

  @Nullable Mode mode();

  /** Names a MatrixHomeserver. */
  @ValidationRule(
      value = "self.name" + Rules.NAME,
      fieldPath = ".name",
      message = Rules.NAME_MESSAGE)
  @ValidationRule(
      value = "!has(self.__namespace__) || self.__namespace__" + Rules.NAME,
      fieldPath = ".namespace",
      message = Rules.NAME_MESSAGE)
  record HomeserverRef(
      @Default("default") @Size(max = 253) @JsonPropertyDescription("The MatrixHomeserver's name.")
          @Nullable String name,
      @Size(max = 63) @JsonPropertyDescription("Its namespace; by default that of this resource.")
          @Nullable String namespace) {}
}
