package dev.matrixops.observe.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.http.Workload;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomPolicy;
import dev.matrixops.room.RoomState;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import dev.matrixops.synapse.SynapseFailure;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One look at rooms, in which each name is looked up once. A room that fails spoils no other, and
 * never counts as an outage.
 */
public final class RoomReader {
  private final RoomCache cache;
  private final Synapse synapse;
  private final UserId operator;
  private final Instant since;
  private final Patience patience;
  private final Map<String, RoomLookup> lookups = new ConcurrentHashMap<>();
  private final Set<String> asked;

  /**
   * What to do about a read that is overdue.
   *
   * @param impatient says when to stop waiting for it
   * @param takesEarlier whether the answer before it will then do
   */
  public record Patience(BooleanSupplier impatient, boolean takesEarlier) {
    public static final Patience NONE = until(() -> true);

    public static final Patience OF_A_SWEEP = new Patience(() -> true, true);

    public static Patience until(BooleanSupplier impatient) {
      return new Patience(impatient, false);
    }
  }

  /** It accepts nothing that was read before {@code since}. */
  public RoomReader(
      RoomCache cache, Synapse synapse, UserId operator, Instant since, Patience patience) {
    this(cache, synapse, operator, since, patience, ConcurrentHashMap.newKeySet());
  }

  private RoomReader(
      RoomCache cache,
      Synapse synapse,
      UserId operator,
      Instant since,
      Patience patience,
      Set<String> asked) {
    this.asked = asked;
    this.cache = cache;
    this.synapse = synapse;
    this.operator = operator;
    this.since = since;
    this.patience = patience;
  }

  /** For a command, which reads each room once and waits for it. */
  public static RoomReader once(Synapse synapse, UserId operator, InstantSource clock) {
    return new RoomReader(
        new RoomCache(clock, Runnable::run, Integer.MAX_VALUE),
        synapse,
        operator,
        clock.instant(),
        Patience.until(() -> false));
  }

  /** One that accepts older reads. The cache keeps what it asks for as if this one had. */
  public RoomReader since(Instant earlier) {
    return new RoomReader(cache, synapse, operator, earlier, patience, asked);
  }

  /** Takes an alias or an ID. */
  public RoomLookup look(String name) {
    RoomLookup lookup = lookups.get(name);
    if (lookup == null) {
      lookup = read(name);
      lookups.put(name, lookup);
    }
    return lookup;
  }

  /** The aliases and IDs of all rooms that may be managed. Only a glob takes Synapse's list. */
  public List<String> candidates(RoomPolicy policy) {
    List<String> names =
        policy.managed().stream().filter(pattern -> pattern.matches("[#!][^*?]+")).toList();
    if (names.size() == policy.managed().size()) {
      return names;
    }
    List<String> listed =
        get(
            cache.lists,
            policy.managed().toString(),
            () -> {
              List<String> ids = new ArrayList<>();
              synapse
                  .directory()
                  .forEach(
                      (id, alias) -> {
                        if (policy.manages(id) || alias.filter(policy::manages).isPresent()) {
                          ids.add(id);
                        }
                      });
              return ids;
            });
    return Stream.concat(names.stream(), listed.stream()).toList();
  }

  /** Why some of the rooms so far could not be read, if a retry may help. */
  public List<Refusal> failures() {
    return lookups.values().stream()
        .flatMap(
            lookup ->
                lookup instanceof RoomLookup.Unread unread
                    ? Stream.of(unread.why())
                    : Stream.empty())
        .filter(why -> why.retry().isPresent())
        .toList();
  }

  Set<String> asked() {
    return asked;
  }

  private RoomLookup read(String name) {
    try {
      if (name.startsWith("#")) {
        return resolve(name).map(this::look).orElseGet(RoomLookup.NoAlias::new);
      }
      return get(cache.rooms, name, () -> synapse.rooms().find(name))
          .map(this::examine)
          .orElseGet(RoomLookup.NoRoom::new);
    } catch (SynapseException e) {
      return new RoomLookup.Unread(
          explain(name, e.failure()), name, e.failure() instanceof SynapseFailure.Busy);
    } catch (RefusedException e) {
      return new RoomLookup.Unread(e.refusal(), name, false);
    }
  }

  /** A room goes on claiming an alias that has moved, and one from elsewhere can claim any. */
  private RoomLookup examine(RoomState room) {
    boolean admits = room.door().everybody() || admitsOperator(room);
    try {
      boolean genuine = room.alias().flatMap(this::resolve).equals(Optional.of(room.id()));
      return new RoomLookup.Found(genuine ? room : room.withoutAlias(), admits, Optional.empty());
    } catch (RefusedException e) {
      return new RoomLookup.Found(room.withoutAlias(), admits, Optional.of(e.refusal()));
    }
  }

  private boolean admitsOperator(RoomState room) {
    return !room.door().membersOf().isEmpty()
        && room.presence(operator) != RoomState.Presence.JOINED
        && !Collections.disjoint(
            room.door().membersOf(),
            get(
                cache.memberships,
                operator.toString(),
                () -> Set.copyOf(synapse.activity().joinedRooms(operator))));
  }

  private Optional<String> resolve(String alias) {
    boolean local = alias.substring(alias.indexOf(':') + 1).equals(operator.serverName());
    return get(
        cache.aliases, alias, () -> local ? synapse.rooms().resolve(alias) : resolveAbroad(alias));
  }

  private <T> T get(Readings<T> readings, String key, Supplier<T> read) {
    asked.add(key);
    return readings
        .get(key, since, patience.impatient(), read)
        .or(() -> patience.takesEarlier() ? readings.previous(key) : Optional.empty())
        .orElseThrow(
            () -> new SynapseException(new SynapseFailure.Busy(Workload.room(key).name())));
  }

  /** Synapse passes another server's failure on as its own, which must not look like an outage. */
  private Optional<String> resolveAbroad(String alias) {
    Refusal silence =
        new Refusal(
            Reason.ROOM_NOT_FOUND,
            "The server of "
                + alias
                + " cannot be asked for that alias. Check that this homeserver federates with it,"
                + " or use the room's ID.");
    if (!cache.mayAskAbroad(alias)) {
      throw silence.raise();
    }
    Instant start = cache.clock.instant();
    try {
      Optional<String> id = synapse.rooms().resolve(alias);
      cache.answered(alias);
      return id;
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Busy) {
        throw e;
      }
      cache.unanswered(alias, start);
      throw silence.raise();
    }
  }

  private static Refusal explain(String name, SynapseFailure failure) {
    Refusal plain = Refusals.inPart(failure);
    return new Refusal(
        plain.reason(), name + " could not be read. " + plain.message(), plain.retry());
  }
}
