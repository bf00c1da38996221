package dev.matrixops.plan.directory;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.Name;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * One MatrixUser that is to be created or patched.
 *
 * @param before empty for a new one
 * @param patch a JSON merge patch; for a new one, all of its metadata and spec
 */
public record UserWrite(
    Effect effect, UserId account, Name name, Optional<MatrixUser> before, ObjectNode patch) {
  /** What it does to the person, in the order in which writes are sent. */
  public enum Effect {
    OFFBOARD,
    CHANGE,
    RESTORE,
    DEACTIVATE,
    CREATE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The names of the fields of the spec that it sets or removes. */
  public List<String> fields() {
    return patch.path("spec").propertyStream().map(Map.Entry::getKey).sorted().toList();
  }

  /** Names no value, as those are a person's data. */
  public String summary() {
    boolean detailed = effect == Effect.CHANGE && !fields().isEmpty();
    return effect + " " + account + (detailed ? ": " + String.join(", ", fields()) : "");
  }

  /** Such as "offboard 1, create 20". */
  public static String tally(List<UserWrite> writes) {
    return writes.stream()
        .collect(Collectors.groupingBy(UserWrite::effect, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .map(each -> each.getKey() + " " + each.getValue())
        .collect(Collectors.joining(", "));
  }
}
