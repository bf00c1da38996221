package dev.matrixops.importer;

import dev.matrixops.account.Field;
import dev.matrixops.account.Identity;
import dev.matrixops.account.UserId;
import java.util.Map;

/**
 * What one row declares.
 *
 * @param userId a localpart or a full ID
 * @param fields the rest of the spec, as maps, lists and scalars
 * @param identities the addresses and the external ID among them, each with its column
 */
record Person(String userId, Map<Field, Object> fields, Map<Identity, Column> identities) {
  String localpart() {
    return UserId.localpartOf(userId);
  }
}
