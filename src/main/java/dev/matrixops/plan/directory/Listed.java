package dev.matrixops.plan.directory;

import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One entry of a directory, after the rules of an import have read it.
 *
 * @param place how an admin finds the entry
 * @param userId empty if its name makes none
 * @param fields what it declares of a MatrixUser's spec, as maps, lists and scalars
 * @param problem why it is skipped. What takes access away counts all the same.
 */
public record Listed(
    String place,
    String id,
    String userId,
    Map<String, Object> fields,
    Set<String> groups,
    boolean disabled,
    Optional<String> problem) {

  Listed skippedFor(String why) {
    return new Listed(
        place, id, userId, fields, groups, disabled, problem.or(() -> Optional.of(why)));
  }
}
