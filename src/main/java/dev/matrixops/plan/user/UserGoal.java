package dev.matrixops.plan.user;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.plan.DesiredAccount;
import dev.matrixops.plan.DesiredToken;
import dev.matrixops.plan.Observation;
import dev.matrixops.plan.Terms;
import dev.matrixops.plan.intent.InitialOnly;
import dev.matrixops.plan.intent.Intent;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.plan.signing.SigningPlanner;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What a MatrixUser asks for, and on what terms. It stays the same throughout a pass.
 *
 * @param stated for a resource that is being deleted, what its deletion policy asks for
 * @param operator the operator's own account
 */
public record UserGoal(
    MatrixUser user,
    Access.Granted access,
    DesiredAccount stated,
    Terms terms,
    UserId operator,
    Circumstances around) {
  /**
   * What only the running operator knows.
   *
   * @param adminChanged whether the operator has had another admin
   * @param pausedFields those that another writer keeps undoing, and that are left alone for now
   * @param pausedRooms the same for rooms, by ID
   */
  public record Circumstances(
      boolean adminChanged, Set<Field> pausedFields, Set<String> pausedRooms) {

    public static final Circumstances NONE = new Circumstances(false, Set.of(), Set.of());
  }

  /** {@code seen} decides which initial fields have become the person's own. */
  public static UserGoal of(
      MatrixUser user, Access.Granted access, Intent intent, UserId operator, Observation seen) {
    Terms terms = access.terms(user, intent.authority());
    DesiredAccount stated =
        user.isMarkedForDeletion()
            ? DesiredAccount.afterDeletion(access.id(), user.spec())
            : InitialOnly.narrow(intent.of(access.id(), user), user, terms, seen);
    MatrixUserStatus.Offboarding earlier = user.status().offboarding();
    if (user.isMarkedForDeletion()) {
      stated = Schedule.offboards(user) ? Intent.offboarded(stated) : stated;
    } else if ((earlier != null && earlier.locked()) || isLockOnRecord(access)) {
      stated = Intent.unlocked(stated);
    }
    return new UserGoal(user, access, stated, terms, operator, Circumstances.NONE);
  }

  public UserId id() {
    return access.id();
  }

  /** The part that can be managed on this homeserver. */
  public DesiredAccount desired() {
    return stated.under(terms.authority());
  }

  /** Empty unless there is a device to sign, as there is none for an account that is offboarded. */
  public Optional<SigningPlanner> signing() {
    MatrixUserSpec.CrossSigning spec = user.spec().crossSigning();
    return spec == null
        ? Optional.empty()
        : desired()
            .token()
            .flatMap(DesiredToken::device)
            .map(device -> new SigningPlanner(id(), spec.secretName(), device));
  }

  public RoomRequest rooms(UserFacts facts) {
    return RoomRequest.of(user, access, operator)
        .with(facts.placements())
        .leaving(facts.leaver().rooms());
  }

  /** Whether the homeserver remembers that a deleted MatrixUser has offboarded the account. */
  boolean isLockOnRecord() {
    return isLockOnRecord(access);
  }

  boolean inheritsLock() {
    return !user.isMarkedForDeletion() && isLockOnRecord();
  }

  /** Whether Enforce mode would get to write, as opposed to asking for an adoption. */
  boolean mayEnforce(Observation seen) {
    return terms.adopt()
        || seen.account()
            .filter(account -> terms.claim().covers(account, seen.devices()))
            .isPresent();
  }

  public UserGoal under(Circumstances now) {
    return new UserGoal(user, access, stated, terms, operator, now);
  }

  /** As if the account were the resource's already. */
  public UserGoal holding(Account account) {
    return new UserGoal(user, access, stated, terms.holding(account), operator, around);
  }

  private static boolean isLockOnRecord(Access.Granted access) {
    List<String> locks = access.homeserver().status().offboardingLocks();
    return locks != null && locks.contains(access.id().toString());
  }
}
