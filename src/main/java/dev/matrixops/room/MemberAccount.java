package dev.matrixops.room;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import java.util.stream.Stream;

/**
 * What a room's plan needs to know of a local account.
 *
 * @param appService also true for an application service's own bot, which has no account
 * @param barred whether it is locked, suspended or deactivated
 */
public record MemberAccount(boolean exists, boolean appService, boolean barred, boolean admin) {
  public static final MemberAccount ORDINARY = new MemberAccount(true, false, false, false);
  public static final MemberAccount MISSING = new MemberAccount(false, false, false, false);

  public static MemberAccount of(Account account, boolean appService) {
    return new MemberAccount(
        true,
        appService,
        Stream.of(Field.LOCKED, Field.SUSPENDED, Field.DEACTIVATED).anyMatch(account::is),
        account.is(Field.ADMIN));
  }
}
