package dev.matrixops.preview;

import dev.matrixops.account.Account;
import dev.matrixops.account.UserId;
import dev.matrixops.api.ManagedResource;
import dev.matrixops.api.MatrixRoom;
import dev.matrixops.api.MatrixUser;
import dev.matrixops.api.MatrixUserSpec;
import dev.matrixops.api.Name;
import dev.matrixops.authority.Refusals;
import dev.matrixops.bulk.Bulk;
import dev.matrixops.manifest.Place;
import dev.matrixops.observe.rooms.RoomReader;
import dev.matrixops.observe.user.Avatars;
import dev.matrixops.observe.user.Image;
import dev.matrixops.plan.Plan;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.matrixroom.MatrixRoomPlan;
import dev.matrixops.plan.matrixroom.MatrixRoomPlanner;
import dev.matrixops.plan.matrixroom.RoomEvidence;
import dev.matrixops.plan.matrixroom.RoomGoal;
import dev.matrixops.plan.pass.Gate;
import dev.matrixops.plan.pass.Listing;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPlan;
import dev.matrixops.plan.user.UserFacts;
import dev.matrixops.room.MemberAccount;
import dev.matrixops.room.Setting;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import io.fabric8.kubernetes.api.model.ConfigMap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What would become of the MatrixRooms, once the accounts are as the plan has them. */
final class RoomPreview {
  private final Synapse synapse;
  private final UserId operator;
  private final RoomReader reader;
  private final Function<Name, Optional<ConfigMap>> configMaps;
  private final PlannedCluster cluster;
  private final Gate gate;
  private final Removals removals;
  private final Instant now;

  /** By alias, the rooms that this plan creates, with their first settings. */
  private final Map<String, RoomLookup> created = new ConcurrentHashMap<>();

  private final Map<UserId, MemberAccount> accounts = new ConcurrentHashMap<>();
  private int newVersion = RoomEvidence.ANY_VERSION;

  /** A MatrixRoom as it would be once the files are applied. */
  record Room(MatrixRoom resource, Optional<Place> place, boolean pruned) implements Heading {
    @Override
    public String target() {
      return resource.spec().room();
    }
  }

  RoomPreview(
      Synapse synapse,
      UserId operator,
      RoomReader reader,
      Function<Name, Optional<ConfigMap>> configMaps,
      PlannedCluster cluster,
      Removals removals,
      Instant now) {
    this.synapse = synapse;
    this.operator = operator;
    this.reader = reader;
    this.configMaps = configMaps;
    this.cluster = cluster;
    this.gate = new Gate(cluster);
    this.removals = removals;
    this.now = now;
  }

  /**
   * The rooms of the files, those that are pruned, and those of the cluster that list one of these
   * MatrixUsers, as it is or as it will be.
   */
  static List<Room> touched(
      Overlay<MatrixRoom> rooms,
      Predicate<ManagedResource> pruned,
      Homeservers known,
      List<MatrixUser> next,
      List<MatrixUser> old) {
    List<Room> all = new ArrayList<>();
    rooms
        .declared()
        .forEach(
            manifest ->
                all.add(new Room(manifest.resource(), Optional.of(manifest.place()), false)));
    for (MatrixRoom stored : rooms.undeclared()) {
      boolean lists =
          !known.isElsewhere(stored.homeserver())
              && Stream.concat(next.stream(), old.stream())
                  .anyMatch(
                      user ->
                          Listing.entries(
                                  stored,
                                  UserId.of(user.spec().userId(), ""),
                                  Listing.groups(user, stored))
                              .findAny()
                              .isPresent());
      if (pruned.test(stored) || lists) {
        all.add(new Room(stored, Optional.empty(), pruned.test(stored)));
      }
    }
    return all;
  }

  /** Finds out which rooms are new, since MatrixUsers and other rooms may name them. */
  void foresee(List<Room> rooms) {
    for (Room room : rooms) {
      try {
        if (!room.pruned()
            && !cluster.known().isElsewhere(room.resource().homeserver())
            && room.target().startsWith("#")) {
          RoomGoal goal = goal(room).assuming(any -> true);
          if (created.isEmpty()
              && MatrixRoomPlanner.plan(goal, evidence(Optional.empty(), reader::look)).standing()
                  == Plan.Standing.CREATE) {
            String version = synapse.directory().defaultVersion();
            newVersion = version.matches("[0-9]{1,3}") ? Integer.parseInt(version) : newVersion;
          }
          MatrixRoomPlan plan =
              MatrixRoomPlanner.plan(goal, evidence(Optional.empty(), reader::look));
          if (plan.standing() == Plan.Standing.CREATE) {
            created.put(room.target(), plan.placing().orElseThrow().room());
          }
        }
      } catch (RefusedException e) {
        // Its own entry says so.
      }
    }
  }

  /** The room as it is, or as this plan creates it. */
  RoomLookup look(String name) {
    return Optional.ofNullable(created.get(name)).orElseGet(() -> reader.look(name));
  }

  /**
   * The entries of these rooms.
   *
   * @param users by resource, the account after the plan, for each MatrixUser of the files that
   *     will have one
   * @param declared all MatrixUsers of the files
   */
  List<Entry> of(List<Room> rooms, Map<Name, Account> users, Set<Name> declared, Bulk bulk) {
    users.values().forEach(account -> accounts.put(account.id(), MemberAccount.of(account, false)));
    Predicate<MatrixUser> hasAccount =
        user ->
            declared.contains(Name.of(user))
                ? users.containsKey(Name.of(user))
                : RoomGoal.holdsAccount(user, gate);
    List<Entry> entries = new ArrayList<>();
    for (Room room : rooms) {
      try {
        if (cluster.known().isElsewhere(room.resource().homeserver())) {
          entries.add(
              Entry.noted(
                  room,
                  Action.SKIP,
                  "MatrixHomeserver " + room.resource().homeserver() + " is another server."));
        } else if (room.pruned()) {
          entries.add(Entry.noted(room, Action.DELETE, "The room is left as it is."));
        } else {
          entries.add(entry(room, goal(room).assuming(hasAccount), bulk));
        }
      } catch (RefusedException e) {
        entries.add(PlannedCluster.entry(room, e.refusal()));
      }
    }
    return entries;
  }

  private Entry entry(Room room, RoomGoal goal, Bulk bulk) {
    Function<String, RoomLookup> others =
        name -> name.equals(room.target()) ? reader.look(name) : look(name);
    MatrixRoomPlan first = MatrixRoomPlanner.plan(goal, evidence(Optional.empty(), others));
    List<UserId> unread =
        Stream.concat(
                MatrixRoomPlanner.assumedAccounts(goal, first).stream(),
                goal.owners().stream().filter(goal::isLocal))
            .filter(id -> !accounts.containsKey(id))
            .toList();
    bulk.forEach(
        "members",
        unread,
        id -> Map.entry(id, synapse.directory().account(id)),
        read -> accounts.put(read.getKey(), read.getValue()));
    List<Refusal> refusals = new ArrayList<>();
    MatrixRoomPlan plan =
        MatrixRoomPlanner.plan(
            goal, evidence(avatar(room.resource(), first, refusals::add), others));
    Optional<Refusal> held =
        plan.losers().isEmpty()
            ? Optional.empty()
            : removals.hold(
                plan.batch(room.resource(), Set.of()),
                room.resource().status().removalHold(),
                goal.homeserver(),
                now);
    held.ifPresent(why -> refusals.add(0, why));
    refusals.addAll(plan.refusals());
    return new RoomEntry(room, goal, plan).entry(RoomPlan.sum(refusals), held.isPresent());
  }

  private Optional<UserFacts.Avatar> avatar(
      MatrixRoom room, MatrixRoomPlan plan, Consumer<Refusal> failed) {
    MatrixUserSpec.Avatar stated = room.spec().avatar();
    if (stated == null || plan.placing().isEmpty()) {
      return Optional.empty();
    }
    Name name = new Name(Name.of(room).namespace(), stated.configMapRef().name());
    try {
      Image image = Image.in(configMaps.apply(name), name, stated.configMapRef().key());
      Optional<String> shown =
          plan.placing().map(placing -> placing.room().room().settings().get(Setting.AVATAR));
      return Optional.of(
          new UserFacts.Avatar(
              image.source(),
              new Avatars(synapse.media(), operator)
                  .locate(image, Optional.ofNullable(room.status().avatar()), shown)));
    } catch (RefusedException e) {
      failed.accept(e.refusal());
    } catch (SynapseException e) {
      failed.accept(Refusals.inPart(e.failure()));
    }
    return Optional.empty();
  }

  private RoomGoal goal(Room room) {
    return RoomGoal.of(room.resource(), RoomGoal.admit(room.resource(), gate), operator, gate, now);
  }

  private RoomEvidence evidence(
      Optional<UserFacts.Avatar> avatar, Function<String, RoomLookup> rooms) {
    return new RoomEvidence(rooms, id -> Optional.ofNullable(accounts.get(id)), avatar, newVersion);
  }
}
