package dev.matrixops.plan.matrixroom;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixRoomSpec.Member;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.plan.Glob;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Listing;
import dev.matrixops.plan.pass.ServerIdentity;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Who belongs in a room, going by the MatrixRoom and the MatrixUsers as they are at this moment. It
 * looks each account's MatrixUsers up once, so make a new one for each decision. Not thread-safe.
 */
public final class Roster {
  /** The failed reads that have left it open whether somebody belongs. */
  final Set<Refusal> failures = new LinkedHashSet<>();

  private final RoomGoal goal;
  private final Function<String, RoomLookup> rooms;
  private final List<RoomState> versions;
  private final ServerIdentity server;
  private final Map<UserId, List<MatrixUser>> declared = new HashMap<>();

  /** {@code versions} are the room and those that it has replaced, oldest first. */
  public Roster(RoomGoal goal, Function<String, RoomLookup> rooms, List<RoomState> versions) {
    this.goal = goal;
    this.rooms = rooms;
    this.versions = versions;
    this.server = goal.server();
  }

  /** All whom the members name. {@code empty} hears of each group that nobody is in. */
  public Set<UserId> named(Consumer<String> empty) {
    Set<UserId> all = new HashSet<>();
    for (Member entry : requireNonNullElse(goal.spec().members(), List.<Member>of())) {
      String group = entry.group();
      if (group == null) {
        all.add(goal.id(requireNonNull(entry.user())));
        continue;
      }
      List<UserId> members =
          goal.gate()
              .cluster()
              .inGroup(group)
              .filter(user -> !Listing.groups(user, goal.resource()).isEmpty())
              .map(user -> goal.id(user.spec().userId()))
              .filter(goal::isLocal)
              .toList();
      all.addAll(members);
      if (members.isEmpty()) {
        empty.accept(group);
      }
    }
    return all;
  }

  public Entitlement of(UserId id) {
    List<MatrixUser> users = declaring(id);
    Set<String> groups = new HashSet<>();
    users.forEach(user -> groups.addAll(Listing.groups(user, goal.resource())));
    List<Member> entries = Listing.entries(goal.resource(), id, groups).toList();
    List<String> reasons = new ArrayList<>();
    entries.forEach(
        entry -> reasons.add(entry.group() == null ? "listed" : "group " + entry.group()));
    Optional<String> exemption = exemption(id);
    exemption.ifPresent(reasons::add);
    OwnRooms own = new OwnRooms(goal.gate(), server, rooms, versions, goal.now());
    users.forEach(own::add);
    reasons.addAll(own.reasons);
    failures.addAll(own.failures);
    boolean listed = !entries.isEmpty() && !own.keptOut;
    Optional<Long> level = listed ? Listing.highest(entries) : Optional.empty();
    return new Entitlement(
        listed && !own.unsure,
        level,
        listed || own.joins,
        Stream.concat(level.stream(), own.level.stream()).max(Comparator.naturalOrder()),
        exemption.isPresent() || own.unsure,
        reasons);
  }

  /** Whether a MatrixUser asks for a state in which the account gets no room and no power. */
  boolean isHeldBack(UserId id) {
    return declaring(id).stream()
        .anyMatch(
            user ->
                !goal.gate().observes(user)
                    && Schedule.barsRooms(user.spec(), goal.now())
                    && OwnRooms.grant(user, goal.gate(), server).isPresent());
  }

  /** The MatrixUsers of an account that none of them has yet. */
  List<MatrixUser> awaited(UserId id) {
    List<MatrixUser> users =
        declaring(id).stream()
            .filter(
                user ->
                    !Listing.groups(user, goal.resource()).isEmpty()
                        || OwnRooms.grant(user, goal.gate(), server).isPresent())
            .toList();
    List<MatrixUser> enforcing =
        users.stream().filter(user -> !goal.gate().observes(user)).toList();
    return enforcing.stream().anyMatch(goal.hasAccount()) ? List.of() : enforcing;
  }

  private List<MatrixUser> declaring(UserId id) {
    return declared.computeIfAbsent(id, this::findDeclaring);
  }

  private List<MatrixUser> findDeclaring(UserId id) {
    return goal.gate()
        .cluster()
        .naming(id.localpart())
        .flatMap(resource -> resource instanceof MatrixUser user ? Stream.of(user) : Stream.empty())
        .filter(user -> goal.isLocal(id) && goal.id(user.spec().userId()).equals(id))
        .toList();
  }

  private Optional<String> exemption(UserId id) {
    String text = id.toString();
    if (id.equals(goal.operator()) || server.operators().contains(id)) {
      return Optional.of("operator");
    }
    if (versions.stream()
        .anyMatch(
            room ->
                room.power().creators().contains(text) || room.settings().creator().equals(text))) {
      return Optional.of("creator");
    }
    if (goal.owners().contains(id)) {
      return Optional.of("owner");
    }
    return requireNonNullElse(goal.spec().tolerated(), List.<String>of()).stream()
        .filter(glob -> Glob.matches(glob, text))
        .findFirst()
        .map(glob -> "tolerated as " + glob);
  }
}
