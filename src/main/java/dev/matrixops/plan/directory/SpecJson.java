package dev.matrixops.plan.directory;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.api.MatrixUserSpec;

/** A spec, or a part of one, as the API server stores it: a field that is not set is left out. */
public final class SpecJson {
  private static final ObjectMapper JSON =
      new ObjectMapper().setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

  private SpecJson() {}

  public static ObjectNode empty() {
    return JSON.createObjectNode();
  }

  /** For a record, whose components become the fields. */
  public static ObjectNode fields(Record part) {
    return JSON.valueToTree(part);
  }

  public static JsonNode value(Object value) {
    return JSON.valueToTree(value);
  }

  public static MatrixUserSpec toSpec(ObjectNode fields) {
    return JSON.convertValue(fields, MatrixUserSpec.class);
  }
}
