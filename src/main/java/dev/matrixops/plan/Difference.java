package dev.matrixops.plan;

import dev.matrixops.account.Field;
import java.util.List;

/** One field in which Synapse differs from the spec, with both values as people read them. */
public record Difference(Field field, String desired, String actual) {
  public static List<Field> fields(List<Difference> differences) {
    return differences.stream().map(Difference::field).toList();
  }
}
