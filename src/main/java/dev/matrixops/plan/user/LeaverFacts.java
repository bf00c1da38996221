package dev.matrixops.plan.user;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.MatrixUserStatus.Logout;
import dev.matrixops.api.MatrixUserStatus.Offboarding;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.credentials.LiveSession;
import dev.matrixops.plan.intent.Schedule;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What is known about an offboarding or a logout.
 *
 * @param offboarding as the status has it
 * @param rooms the managed rooms in which the account may have a place or a level
 */
public record LeaverFacts(
    Optional<Offboarding> offboarding,
    Optional<Logout> logout,
    List<LiveSession> sessions,
    int pushers,
    List<String> rooms) {
  static LeaverFacts of(MatrixUser user) {
    MatrixUserStatus status = user.status();
    return new LeaverFacts(
        Optional.ofNullable(status.offboarding()),
        Optional.ofNullable(status.logout()),
        List.of(),
        0,
        List.of());
  }

  /** Whether spec.logoutAt has passed, and has not been carried out. */
  public boolean owesLogout(MatrixUser user, Instant now) {
    String at = user.spec().logoutAt();
    return !user.isMarkedForDeletion()
        && Schedule.hasPassed(at, now)
        && logout
            .filter(last -> last.done() && Schedule.time(last.at()).equals(Schedule.time(at)))
            .isEmpty();
  }

  public LeaverFacts recorded(Optional<Offboarding> nowOffboarding, Optional<Logout> nowLogout) {
    return new LeaverFacts(nowOffboarding, nowLogout, sessions, pushers, rooms);
  }

  public LeaverFacts withSessions(List<LiveSession> now) {
    return new LeaverFacts(offboarding, logout, now, pushers, rooms);
  }

  public LeaverFacts withPushers(int now) {
    return new LeaverFacts(offboarding, logout, sessions, now, rooms);
  }

  public LeaverFacts withRooms(List<String> now) {
    return new LeaverFacts(offboarding, logout, sessions, pushers, now);
  }

  /** Whether the spec no longer offboards, and nothing is left to finish or to undo. */
  public static boolean isOver(Offboarding record, DesiredAccount desired, Account account) {
    boolean lockIsAnothers = !record.locked() || desired.states(Field.LOCKED, true);
    return !desired.indirect().contains(Field.OFFBOARDED)
        && (!account.is(Field.LOCKED) || (record.loggedOut() && lockIsAnothers));
  }
}
