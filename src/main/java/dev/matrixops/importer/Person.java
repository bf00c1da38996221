package dev.matrixops.importer;

import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;

/**
 * What one row declares.
 *
 * @param userId a localpart or a full ID
 * @param fields the rest of the spec, as maps, lists and scalars
 * @param identities the addresses and the external ID among them, each with its column
 * @param id what the directory knows the person by, or the empty string
 * @param groups empty unless they were asked for
 * @param undecided whether the cell that says if the person is enabled is blank
 */
record Person(
    String userId,
    Map<Field, Object> fields,
    Map<Identity, Column> identities,
    String id,
    SortedSet<String> groups,
    boolean undecided) {
  /** The fields by their names in a spec. */
  Map<String, Object> spec(Request request) {
    Map<String, Object> spec = new LinkedHashMap<>();
    fields.forEach((field, value) -> spec.put(field.toString(), value));
    if (request.groups() && !groups.isEmpty()) {
      spec.put(Column.GROUPS.toString(), List.copyOf(groups));
    }
    return spec;
  }

  String localpart() {
    return UserId.localpartOf(userId);
  }
}
