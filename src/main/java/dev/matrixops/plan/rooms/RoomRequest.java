package dev.matrixops.plan.rooms;

import static java.util.Objects.requireNonNullElse;

import dev.matrixops.account.UserId;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.MatrixUserStatus.Placement;
import dev.matrixops.plan.Grant;
import dev.matrixops.plan.intent.Schedule;
import dev.matrixops.plan.pass.Access;
import dev.matrixops.plan.pass.Listing;
import dev.matrixops.room.RoomState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one MatrixUser asks of rooms, and on what terms.
 *
 * @param placements what the operator has done for it so far
 * @param offboards whether the account loses every level, whoever gave it
 */
public record RoomRequest(
    UserId id,
    List<MatrixUserSpec.Room> entries,
    List<Placement> placements,
    RoomPolicy policy,
    UserId operator,
    List<Listing> listings,
    boolean offboards) {
  public RoomRequest(
      UserId id,
      List<MatrixUserSpec.Room> entries,
      List<Placement> placements,
      RoomPolicy policy,
      UserId operator) {
    this(id, entries, placements, policy, operator, List.of(), false);
  }

  public static RoomRequest of(MatrixUser user, Access.Granted access, UserId operator) {
    if (Schedule.offboards(user)) {
      // A tenant's account leaves the platform's rooms too.
      return new RoomRequest(
          access.id(),
          List.of(),
          requireNonNullElse(user.status().rooms(), List.of()),
          RoomPolicy.of(access.rules(), Grant.TRUSTED),
          operator,
          List.of(),
          true);
    }
    return new RoomRequest(
        access.id(),
        requireNonNullElse(user.spec().rooms(), List.of()),
        requireNonNullElse(user.status().rooms(), List.of()),
        RoomPolicy.of(access.rules(), access.grant()),
        operator,
        access.listings(),
        false);
  }

  /**
   * Looks for each room that a plan needs. Earlier and later versions matter only where something
   * may be taken away.
   */
  public Map<String, RoomLookup> lookUp(Function<String, RoomLookup> reader) {
    Map<String, RoomLookup> found = new HashMap<>();
    Function<String, RoomLookup> noting = name -> found.computeIfAbsent(name, reader);
    List<String> followed = new ArrayList<>();
    if (policy.permitsAny()) {
      for (MatrixUserSpec.Room entry : entries) {
        RoomLookup lookup = noting.apply(entry.room());
        lookup.state().ifPresent(room -> found.put(room.id(), lookup));
        if (restricts(entry)) {
          followed.add(entry.room());
        }
      }
    }
    if (!policy.managed().isEmpty()) {
      Set<String> listed =
          entries.stream()
              .flatMap(entry -> Stream.ofNullable(found.get(entry.room())))
              .flatMap(lookup -> lookup.state().stream())
              .map(RoomState::id)
              .collect(Collectors.toSet());
      placements.stream()
          .map(Placement::roomId)
          .filter(id -> !listed.contains(id))
          .forEach(followed::add);
    }
    for (String name : followed) {
      if (noting.apply(name) instanceof RoomLookup.Found room) {
        Upgrades.of(room, noting);
      }
    }
    return found;
  }

  /** Whether the account may have to lose a room or power, as far as can be told without a look. */
  public boolean mayRestrict() {
    return offboards || !placements.isEmpty() || entries.stream().anyMatch(RoomRequest::restricts);
  }

  public boolean keepsOut() {
    return entries.stream()
        .anyMatch(entry -> entry.membership() == MatrixUserSpec.Membership.LEAVE);
  }

  private static boolean restricts(MatrixUserSpec.Room entry) {
    return entry.membership() == MatrixUserSpec.Membership.LEAVE || entry.powerLevel() != null;
  }

  /** For an offboarding, with the rooms in which the account may have a place or a level. */
  public RoomRequest leaving(List<String> rooms) {
    return offboards
        ? new RoomRequest(
            id,
            rooms.stream()
                .map(room -> new MatrixUserSpec.Room(room, MatrixUserSpec.Membership.LEAVE, null))
                .toList(),
            placements,
            policy,
            operator,
            listings,
            true)
        : this;
  }

  /** Those of these rooms that an offboarding has work in, or that could not be read. */
  public List<String> toLeave(List<String> managed, Function<String, RoomLookup> reader) {
    SortedSet<String> names = new TreeSet<>();
    for (String name : managed) {
      RoomLookup lookup = reader.apply(name);
      if (lookup instanceof RoomLookup.Unread) {
        names.add(name);
      } else if (lookup instanceof RoomLookup.Found found
          && (policy.manages(found.room()) || found.doubt().isPresent())) {
        Upgrades upgrades = Upgrades.of(found, reader);
        if (upgrades.doubt().isPresent()
            || upgrades.versions().stream().map(RoomLookup.Found::room).anyMatch(this::hasTrace)) {
          names.add(found.room().alias().orElse(found.room().id()));
        }
      }
    }
    return List.copyOf(names);
  }

  private boolean hasTrace(RoomState room) {
    return room.presence(id).isRemovable()
        || room.power().users().getOrDefault(id.toString(), Long.MIN_VALUE)
            > room.power().usersDefault();
  }

  public RoomRequest with(List<Placement> changed) {
    return new RoomRequest(id, entries, changed, policy, operator, listings, offboards);
  }

  /**
   * The MatrixRoom that lists the account in one of these versions of a room, and may. Its level
   * counts as far as it may give that.
   */
  Optional<Listing> listing(List<RoomLookup.Found> versions) {
    return listings.stream()
        .flatMap(listing -> versions.stream().flatMap(version -> within(listing, version.room())))
        .findFirst();
  }

  private Stream<Listing> within(Listing listing, RoomState room) {
    String name = listing.room().spec().room();
    if (!room.id().equals(listing.room().status().roomId())
        && !room.id().equals(name)
        && !room.alias().equals(Optional.of(name))) {
      return Stream.empty();
    }
    return new RoomPolicy(policy.managed(), false, listing.grant())
        .ceiling(room).stream()
            .mapToObj(
                most ->
                    new Listing(
                        listing.room(),
                        listing.level().map(level -> Math.min(level, most)),
                        listing.grant()));
  }

  boolean lists(String name) {
    return entries.stream().anyMatch(entry -> entry.room().equals(name));
  }
}
