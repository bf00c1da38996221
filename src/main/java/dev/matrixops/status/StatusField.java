package dev.matrixops.status;

import dev.matrixops.api.AccountResource;
import dev.matrixops.api.AccountStatus;
import dev.matrixops.api.Condition;
import dev.matrixops.api.MatrixDirectory;
import dev.matrixops.api.MatrixDirectoryStatus;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixHomeserverStatus;
import dev.matrixops.api.MatrixResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomStatus;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.RemovalHold;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One field of the status of resources of type {@code R}, which holds a {@code T}.
 *
 * @param name as in the CRD
 */
public record StatusField<R extends MatrixResource, T>(
    String name, Function<R, @Nullable T> reader) {
  public static final StatusField<MatrixResource, List<Condition>> CONDITIONS =
      new StatusField<>("conditions", any -> any.status().conditions());
  public static final StatusField<MatrixResource, Long> OBSERVED_GENERATION =
      new StatusField<>("observedGeneration", any -> any.status().observedGeneration());
  public static final StatusField<MatrixResource, String> LAST_HANDLED_RECONCILE_AT =
      new StatusField<>("lastHandledReconcileAt", any -> any.status().lastHandledReconcileAt());

  public static final StatusField<AccountResource, String> USER_ID =
      new StatusField<>("userId", any -> any.status().userId());
  public static final StatusField<AccountResource, Boolean> HOLDS_ACCOUNT =
      new StatusField<>("holdsAccount", any -> any.status().holdsAccount());
  public static final StatusField<MatrixResource, List<AccountStatus.Drift>> DRIFT =
      new StatusField<>("drift", any -> any.status().drift());
  public static final StatusField<MatrixResource, AccountStatus.LastDrift> LAST_DRIFT =
      new StatusField<>("lastDrift", any -> any.status().lastDrift());

  public static final StatusField<MatrixUser, MatrixUserStatus.Origin> ORIGIN =
      user("origin", MatrixUserStatus::origin);
  public static final StatusField<MatrixUser, String> ACCOUNT_CREATED_AT =
      user("accountCreatedAt", MatrixUserStatus::accountCreatedAt);
  public static final StatusField<MatrixUser, String> PENDING_DISPLAY_NAME =
      user("pendingDisplayName", MatrixUserStatus::pendingDisplayName);
  public static final StatusField<MatrixUser, Boolean> NAME_TAKEN =
      user("nameTaken", MatrixUserStatus::nameTaken);
  public static final StatusField<MatrixUser, List<String>> UNFINISHED =
      user("unfinished", MatrixUserStatus::unfinished);
  public static final StatusField<MatrixUser, String> PASSWORD_FINGERPRINT =
      user("passwordFingerprint", MatrixUserStatus::passwordFingerprint);
  public static final StatusField<MatrixUser, MatrixUserStatus.IssuedToken> ACCESS_TOKEN =
      user("accessToken", MatrixUserStatus::accessToken);
  public static final StatusField<MatrixUser, MatrixUserStatus.Hold> DEACTIVATION_HOLD =
      user("deactivationHold", MatrixUserStatus::deactivationHold);

  public static final StatusField<MatrixUser, List<MatrixUserStatus.Placement>> ROOMS =
      user("rooms", MatrixUserStatus::rooms);
  public static final StatusField<MatrixUser, MatrixUserStatus.UploadedAvatar> AVATAR =
      user("avatar", MatrixUserStatus::avatar);
  public static final StatusField<MatrixUser, List<String>> INITIAL_PENDING =
      user("initialPending", MatrixUserStatus::initialPending);
  public static final StatusField<MatrixUser, Boolean> LOCK_AFTER_APPLIED =
      user("lockAfterApplied", MatrixUserStatus::lockAfterApplied);
  public static final StatusField<MatrixUser, String> STATE =
      user("state", MatrixUserStatus::state);
  public static final StatusField<MatrixUser, Boolean> ADMIN =
      user("admin", MatrixUserStatus::admin);
  public static final StatusField<MatrixUser, MatrixUserStatus.Offboarding> OFFBOARDING =
      user("offboarding", MatrixUserStatus::offboarding);
  public static final StatusField<MatrixUser, MatrixUserStatus.Logout> LOGOUT =
      user("logout", MatrixUserStatus::logout);
  public static final StatusField<MatrixUser, RemovalHold> REMOVAL_HOLD =
      user("removalHold", MatrixUserStatus::removalHold);
  public static final StatusField<MatrixUser, String> CROSS_SIGNING =
      user("crossSigning", MatrixUserStatus::crossSigning);
  public static final StatusField<MatrixUser, MatrixUserStatus.DeviceKeys> DEVICE_KEYS =
      user("deviceKeys", MatrixUserStatus::deviceKeys);

  public static final StatusField<MatrixHomeserver, String> SERVER_NAME =
      homeserver("serverName", MatrixHomeserverStatus::serverName);
  public static final StatusField<MatrixHomeserver, String> SERVER_FINGERPRINT =
      homeserver("serverFingerprint", MatrixHomeserverStatus::serverFingerprint);
  public static final StatusField<MatrixHomeserver, String> VERSION =
      homeserver("version", MatrixHomeserverStatus::version);
  public static final StatusField<MatrixHomeserver, String> ADMIN_USER_ID =
      homeserver("adminUserId", MatrixHomeserverStatus::adminUserId);
  public static final StatusField<MatrixHomeserver, MatrixHomeserverStatus.FormerAdmin>
      FORMER_ADMIN = homeserver("formerAdmin", MatrixHomeserverStatus::formerAdmin);
  public static final StatusField<MatrixHomeserver, String> AUTHENTICATION =
      homeserver("authentication", MatrixHomeserverStatus::authentication);
  public static final StatusField<MatrixHomeserver, MatrixHomeserverStatus.UnmanagedAdmins>
      UNMANAGED_ADMINS = homeserver("unmanagedAdmins", MatrixHomeserverStatus::unmanagedAdmins);
  public static final StatusField<MatrixHomeserver, List<MatrixHomeserverStatus.Deactivation>>
      RECENT_DEACTIVATIONS =
          homeserver("recentDeactivations", MatrixHomeserverStatus::recentDeactivations);
  public static final StatusField<MatrixHomeserver, List<String>> APPROVALS =
      homeserver("approvals", MatrixHomeserverStatus::approvals);

  public static final StatusField<MatrixHomeserver, List<MatrixHomeserverStatus.Removal>>
      RECENT_REMOVALS = homeserver("recentRemovals", MatrixHomeserverStatus::recentRemovals);
  public static final StatusField<MatrixHomeserver, List<String>> REMOVAL_APPROVALS =
      homeserver("removalApprovals", MatrixHomeserverStatus::removalApprovals);
  public static final StatusField<MatrixHomeserver, List<String>> OFFBOARDING_LOCKS =
      homeserver("offboardingLocks", MatrixHomeserverStatus::offboardingLocks);
  public static final StatusField<MatrixHomeserver, String> RATE_LIMIT_LIFTED_FOR =
      homeserver("rateLimitLiftedFor", MatrixHomeserverStatus::rateLimitLiftedFor);
  public static final StatusField<MatrixHomeserver, String> LAST_HANDLED_ROTATION =
      homeserver("lastHandledRotation", MatrixHomeserverStatus::lastHandledRotation);

  public static final StatusField<MatrixRoom, String> ROOM_ID =
      room("roomId", MatrixRoomStatus::roomId);
  public static final StatusField<MatrixRoom, MatrixUserStatus.Origin> ROOM_ORIGIN =
      room("origin", MatrixRoomStatus::origin);
  public static final StatusField<MatrixRoom, Long> MEMBERS =
      room("members", MatrixRoomStatus::members);
  public static final StatusField<MatrixRoom, Long> UNLISTED_COUNT =
      room("unlistedCount", MatrixRoomStatus::unlistedCount);
  public static final StatusField<MatrixRoom, List<String>> UNLISTED =
      room("unlisted", MatrixRoomStatus::unlisted);
  public static final StatusField<MatrixRoom, RemovalHold> ROOM_REMOVAL_HOLD =
      room("removalHold", MatrixRoomStatus::removalHold);
  public static final StatusField<MatrixRoom, MatrixUserStatus.UploadedAvatar> ROOM_AVATAR =
      room("avatar", MatrixRoomStatus::avatar);

  public static final StatusField<MatrixDirectory, Long> PEOPLE =
      directory("people", MatrixDirectoryStatus::people);
  public static final StatusField<MatrixDirectory, Long> LEAVERS =
      directory("leavers", MatrixDirectoryStatus::leavers);
  public static final StatusField<MatrixDirectory, Long> SKIPPED_COUNT =
      directory("skippedCount", MatrixDirectoryStatus::skippedCount);
  public static final StatusField<MatrixDirectory, List<String>> SKIPPED =
      directory("skipped", MatrixDirectoryStatus::skipped);
  public static final StatusField<MatrixDirectory, Long> PENDING_COUNT =
      directory("pendingCount", MatrixDirectoryStatus::pendingCount);
  public static final StatusField<MatrixDirectory, List<String>> PENDING =
      directory("pending", MatrixDirectoryStatus::pending);
  public static final StatusField<MatrixDirectory, RemovalHold> DIRECTORY_REMOVAL_HOLD =
      directory("removalHold", MatrixDirectoryStatus::removalHold);

  private static <T> StatusField<MatrixDirectory, T> directory(
      String name, Function<MatrixDirectoryStatus, @Nullable T> reader) {
    return new StatusField<>(name, directory -> reader.apply(directory.status()));
  }

  private static <T> StatusField<MatrixRoom, T> room(
      String name, Function<MatrixRoomStatus, @Nullable T> reader) {
    return new StatusField<>(name, room -> reader.apply(room.status()));
  }

  private static <T> StatusField<MatrixUser, T> user(
      String name, Function<MatrixUserStatus, @Nullable T> reader) {
    return new StatusField<>(name, user -> reader.apply(user.status()));
  }

  private static <T> StatusField<MatrixHomeserver, T> homeserver(
      String name, Function<MatrixHomeserverStatus, @Nullable T> reader) {
    return new StatusField<>(name, homeserver -> reader.apply(homeserver.status()));
  }
}
