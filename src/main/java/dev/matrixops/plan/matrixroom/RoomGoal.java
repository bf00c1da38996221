package dev.matrixops.plan.matrixroom;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixHomeserver;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixRoomSpec;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserStatus;
import dev.matrixops.api.Mode;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.pass.ClusterView;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.plan.rooms.RoomPolicy;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A MatrixRoom that may look at its room, and the terms on which it may.
 *
 * @param hasAccount whether a MatrixUser's account is known to be the one that it means
 */
public record RoomGoal(
    MatrixRoom resource,
    MatrixHomeserver homeserver,
    RoomPolicy policy,
    UserId operator,
    Gate gate,
    Predicate<MatrixUser> hasAccount,
    Instant now) {

  /** Applies the guard rails that need no look at the room, and throws the first that it meets. */
  public static MatrixHomeserver admit(MatrixRoom room, Gate gate) {
    ClusterView cluster = gate.cluster();
    Optional<MatrixHomeserver> found = cluster.homeserverOf(room);
    Optional<Refusal> unreadable =
        cluster
            .unreadable(room)
            .or(
                () ->
                    found
                        .flatMap(cluster::unreadable)
                        .map(any -> Gate.notReady(room.homeserver())));
    if (unreadable.isPresent()) {
      throw unreadable.get().raise();
    }
    found.ifPresent(homeserver -> gate.permitRoom(room, homeserver));
    Gate.requireUnpaused(room);
    MatrixHomeserver homeserver = found.orElseThrow(() -> gate.notFound(room.homeserver()).raise());
    Gate.requireUnpaused(homeserver);
    return homeserver;
  }

  /** For a room that {@link #admit} has let through. */
  public static RoomGoal of(
      MatrixRoom room, MatrixHomeserver homeserver, UserId operator, Gate gate, Instant now) {
    RoomPolicy policy =
        RoomPolicy.of(HomeserverRules.of(homeserver), gate.permitRoom(room, homeserver));
    return new RoomGoal(
        room, homeserver, policy, operator, gate, user -> holdsAccount(user, gate), now);
  }

  /** Whoever else has registered the name, or knows an earlier password, must get no room. */
  public static boolean holdsAccount(MatrixUser user, Gate gate) {
    MatrixUserStatus status = user.status();
    return user.settled()
        || gate.observes(user)
        || (status.holds()
            && status.accountCreatedAt() != null
            && !status.reports(Reason.ADOPTION_REQUIRED)
            && (user.spec().password() == null || status.passwordFingerprint() != null));
  }

  /** For a plan, which knows better what becomes of the MatrixUsers. */
  public RoomGoal assuming(Predicate<MatrixUser> willHaveAccount) {
    return new RoomGoal(resource, homeserver, policy, operator, gate, willHaveAccount, now);
  }

  public MatrixRoomSpec spec() {
    return resource.spec();
  }

  public Mode mode() {
    return HomeserverRules.of(homeserver).mode(resource);
  }

  public MatrixRoomSpec.Unlisted unlisted() {
    return requireNonNullElse(spec().unlisted(), MatrixRoomSpec.Unlisted.REPORT);
  }

  /** As full IDs, without the operator. */
  public List<UserId> owners() {
    return requireNonNullElse(spec().owners(), List.<String>of()).stream()
        .map(this::id)
        .filter(owner -> !owner.equals(operator))
        .distinct()
        .toList();
  }

  UserId id(String idOrLocalpart) {
    return UserId.of(idOrLocalpart, operator.serverName());
  }

  public boolean isLocal(UserId id) {
    return id.serverName().equals(operator.serverName());
  }

  ServerIdentity server() {
    return gate.cluster().identity(homeserver);
  }

  /** Why this version cannot follow the spec at all. */
  Optional<Refusal> problem() {
    MatrixRoomSpec spec = spec();
    if (spec.room().startsWith("#")
        && !spec.room().substring(spec.room().indexOf(':') + 1).equals(operator.serverName())) {
      return Optional.of(
          new Refusal(
              Reason.INVALID_SPEC,
              spec.room()
                  + " is an alias on another server; this homeserver is "
                  + operator.serverName()
                  + ". Re-create the resource with a local alias, or with the room's ID."));
    }
    return Stream.<Enum<?>>of(
            mode(), spec.type(), spec.joinRule(), spec.historyVisibility(), spec.unlisted())
        .filter(value -> value != null && value.name().equals("UNKNOWN"))
        .findFirst()
        .map(
            value ->
                Refusal.unknownValue("The spec's " + value.getDeclaringClass().getSimpleName()));
  }
}
