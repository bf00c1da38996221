package dev.matrixops.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;

/** Names one value in a Secret. */
@ValidationRule(value = "self.name" + Rules.NAME, fieldPath = ".name", message = Rules.NAME_MESSAGE)
public record SecretKeyRef(
    @Required
        @Size(max = 253)
        @JsonPropertyDescription("The name of a Secret in this resource's namespace.")
        String name,
    @Required @Size(min = 1, max = 253) @JsonPropertyDescription("The key in that Secret.")
        String key) {}
