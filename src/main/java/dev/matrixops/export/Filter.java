package dev.matrixops.export;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.plan.Glob;
import java.util.List;
import java.util.Optional;

/**
 * Which accounts to export. Each part that is given must match.
 *
 * @param names globs, for the localpart or the full ID
 * @param userTypes the empty string stands for no type
 */
public record Filter(
    List<String> names,
    List<String> userTypes,
    Optional<Boolean> admin,
    Optional<Boolean> deactivated) {

  boolean matches(Account account) {
    return (names.isEmpty() || names.stream().anyMatch(glob -> isNamed(account, glob)))
        && (userTypes.isEmpty() || userTypes.contains(account.text(Field.USER_TYPE)))
        && admin.map(wanted -> wanted == account.is(Field.ADMIN)).orElse(true)
        && deactivated.map(wanted -> wanted == account.is(Field.DEACTIVATED)).orElse(true);
  }

  private static boolean isNamed(Account account, String glob) {
    return Glob.matches(
        glob, glob.startsWith("@") ? account.id().toString() : account.id().localpart());
  }
}
