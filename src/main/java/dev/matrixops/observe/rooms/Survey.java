package dev.matrixops.observe.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.api.Reason;
import dev.matrixops.authority.Refusals;
import dev.matrixops.plan.Refusal;
import dev.matrixops.plan.RefusedException;
import dev.matrixops.plan.rooms.RoomLookup;
import dev.matrixops.plan.rooms.RoomRequest;
import dev.matrixops.room.RoomState;
import dev.matrixops.synapse.Synapse;
import dev.matrixops.synapse.SynapseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** One look at rooms, in which each name is looked up once. A room that fails spoils no other. */
public final class Survey {
  /** One room can be too large to be read in time. When this many fail so, it may be the server. */
  public static final int OUTAGE = 3;

  private final RoomCache cache;
  private final Synapse synapse;
  private final UserId operator;
  private final Instant since;
  private final Map<String, RoomLookup> lookups = new ConcurrentHashMap<>();
  private final Set<String> asked = ConcurrentHashMap.newKeySet();
  private final AtomicInteger serverFailures = new AtomicInteger();

  Survey(RoomCache cache, Synapse synapse, UserId operator, Instant since) {
    this.cache = cache;
    this.synapse = synapse;
    this.operator = operator;
    this.since = since;
  }

  /** All that a plan for this request needs. */
  public Map<String, RoomLookup> of(RoomRequest request) {
    Map<String, RoomLookup> found = new HashMap<>();
    request.names().forEach(name -> found.put(name, look(name)));
    return found;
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
      asked.add(name);
      return cache
          .rooms
          .get(name, since, () -> synapse.rooms().find(name))
          .map(this::examine)
          .orElseGet(RoomLookup.NoRoom::new);
    } catch (SynapseException e) {
      return new RoomLookup.Unread(explain(name, e));
    } catch (RefusedException e) {
      return new RoomLookup.Unread(e.refusal());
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
            cache.memberships.get(
                operator.toString(),
                since,
                () -> Set.copyOf(synapse.activity().joinedRooms(operator))));
  }

  private Optional<String> resolve(String alias) {
    asked.add(alias);
    boolean local = alias.substring(alias.indexOf(':') + 1).equals(operator.serverName());
    return cache.aliases.get(
        alias, since, () -> local ? synapse.rooms().resolve(alias) : resolveAbroad(alias));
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
      cache.unanswered(alias, start);
      throw silence.raise();
    }
  }

  private Refusal explain(String name, SynapseException e) {
    if (e.failure().concernsServer() && serverFailures.incrementAndGet() >= OUTAGE) {
      // A request that reads no room throws if the server is at fault.
      synapse.activity().joinedRooms(operator);
      serverFailures.set(0);
    }
    Refusal plain = Refusals.of(e.failure());
    return new Refusal(
        e.failure().concernsServer() ? Reason.UNREACHABLE : plain.reason(),
        name + " could not be read. " + plain.message(),
        plain
            .retry()
            .or(() -> Optional.of(Duration.ZERO).filter(any -> e.failure().concernsServer())));
  }
}
