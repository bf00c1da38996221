package dev.matrixops.plan.matrixroom;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.api.Reason;
import dev.matrixops.plan.HomeserverRules;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.plan.user.Departures;
import dev.matrixops.room.RoomState;
import dev.matrixops.room.Setting;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Stream;

/** What the MatrixUsers of one account say about one room, as far as they are permitted to. */
final class OwnRooms {
  final List<String> reasons = new ArrayList<>();
  final List<Refusal> failures = new ArrayList<>();
  boolean joins;
  boolean keptOut;

  /** Whether something unread or undecided may be about this room. Nothing follows from that. */
  boolean unsure;

  Optional<Long> level = Optional.empty();

  private final Gate gate;
  private final ServerIdentity server;
  private final Function<String, RoomLookup> rooms;
  private final List<RoomState> versions;
  private final Instant now;

  OwnRooms(
      Gate gate,
      ServerIdentity server,
      Function<String, RoomLookup> rooms,
      List<RoomState> versions,
      Instant now) {
    this.gate = gate;
    this.server = server;
    this.rooms = rooms;
    this.versions = versions;
    this.now = now;
  }

  /**
   * The rooms that a MatrixUser may name. Empty if it may not manage its account on this server.
   */
  static Optional<RoomPolicy> grant(MatrixUser user, Gate gate, ServerIdentity server) {
    try {
      return gate.cluster()
          .homeserverOf(user)
          .filter(homeserver -> server.mayBe(gate.cluster().identity(homeserver)))
          .map(
              homeserver ->
                  RoomPolicy.of(HomeserverRules.of(homeserver), gate.permit(user, homeserver)));
    } catch (RefusedException e) {
      return Optional.empty();
    }
  }

  void add(MatrixUser user) {
    boolean observes = gate.observes(user);
    // The removal limit has yet to judge such a deletion.
    boolean pending = Departures.isPending(user) && !observes;
    boolean gone = Schedule.hasLeft(user, now) && !observes && !pending;
    boolean unreadable = gate.cluster().unreadable(user).isPresent();
    if (!gone && !pending && !unreadable && user.spec().rooms() == null) {
      return;
    }
    RoomPolicy policy = grant(user, gate, server).orElse(null);
    if (policy == null
        || user.status().reports(Reason.CONFLICT)
        || user.status().reports(Reason.FORBIDDEN)) {
      return;
    }
    String title = "MatrixUser " + Name.of(user);
    unsure |= unreadable;
    if (gone) {
      keptOut = true;
      reasons.add("has left, says " + title);
      return;
    }
    OptionalLong ceiling =
        versions.stream().flatMapToLong(room -> policy.ceiling(room).stream()).max();
    if (ceiling.isEmpty()) {
      return;
    }
    if (pending) {
      unsure = true;
      reasons.add("waits for the deletion of " + title);
    }
    for (MatrixUserSpec.Room entry :
        requireNonNullElse(user.spec().rooms(), List.<MatrixUserSpec.Room>of())) {
      if (!names(entry.room())) {
        continue;
      }
      boolean leaves = entry.membership() == MatrixUserSpec.Membership.LEAVE;
      if (leaves && observes) {
        continue;
      }
      keptOut |= leaves;
      joins |= !leaves;
      reasons.add((leaves ? "kept out by " : "rooms of ") + title);
      level =
          Stream.concat(
                  level.stream(),
                  Stream.ofNullable(entry.powerLevel())
                      .map(stated -> Math.min(stated, ceiling.getAsLong())))
              .max(Comparator.naturalOrder());
    }
  }

  private boolean names(String name) {
    if (name.startsWith("!")) {
      return versions.stream().anyMatch(room -> room.id().equals(name));
    }
    if (versions.stream().anyMatch(room -> room.alias().equals(Optional.of(name)))) {
      return true;
    }
    // Another server can be silent for good, so its alias counts only if the room claims it.
    if (!name.endsWith(":" + server.name().orElse(""))
        && versions.stream()
            .noneMatch(
                room ->
                    room.otherAliases().contains(name)
                        || room.settings().get(Setting.ALIAS).equals(name))) {
      return false;
    }
    RoomLookup lookup = rooms.apply(name);
    if (lookup instanceof RoomLookup.Unread unread
        && (unread.subject().equals(name) || names(unread.subject()))) {
      unsure = true;
      failures.add(unread.why());
    }
    return lookup.state().filter(room -> names(room.id())).isPresent();
  }
}
