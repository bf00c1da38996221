package dev.matrixops.observe.rooms;

import dev.matrixops.room.RoomState;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** What is known about the rooms of one homeserver. Thread-safe. */
public final class RoomCache {
  /** Aliases on servers that do not answer get about a tenth of the time. */
  private static final int REST_PER_WAIT = 9;

  final InstantSource clock;
  private final Executor threads;
  final Readings<Optional<String>> aliases;
  final Readings<Optional<RoomState>> rooms;
  final Readings<Set<String>> memberships;
  final Readings<List<String>> lists;

  private final Set<String> answering = ConcurrentHashMap.newKeySet();

  /** When each alias that got no answer has its next turn. */
  private final Map<String, Instant> silent = new ConcurrentHashMap<>();

  /** Until when the aliases wait that have not been asked for yet. */
  private volatile Instant restUntil = Instant.MIN;

  /** Reads run on {@code threads}, so that nobody has to wait for one that hangs. */
  public RoomCache(InstantSource clock, Executor threads) {
    this(clock, threads, 1);
  }

  RoomCache(InstantSource clock, Executor threads, int mostLateWaiters) {
    this.clock = clock;
    this.threads = threads;
    this.aliases = new Readings<>(clock, threads, mostLateWaiters);
    this.rooms = new Readings<>(clock, threads, mostLateWaiters);
    this.lists = new Readings<>(clock, threads, mostLateWaiters);
    this.memberships = new Readings<>(clock, threads, mostLateWaiters);
  }

  /** An empty one on the same threads, for reads that are kept for longer. */
  public RoomCache sibling() {
    return new RoomCache(clock, threads);
  }

  /** Forgets all that this reader has not asked for. */
  public void retain(RoomReader reader) {
    aliases.retain(reader.asked());
    rooms.retain(reader.asked());
    lists.retain(reader.asked());
    answering.retainAll(reader.asked());
    silent.keySet().retainAll(reader.asked());
  }

  boolean mayAskAbroad(String alias) {
    return answering.contains(alias)
        || !clock.instant().isBefore(silent.getOrDefault(alias, restUntil));
  }

  void answered(String alias) {
    answering.add(alias);
    silent.remove(alias);
  }

  /** Each rests by itself, or the first in every sweep would use up the turns of all the others. */
  void unanswered(String alias, Instant asked) {
    Instant now = clock.instant();
    answering.remove(alias);
    Duration rest = Duration.between(asked, now).multipliedBy(REST_PER_WAIT);
    if (silent.put(alias, now) == null) {
      restUntil = now.plus(rest);
    }
    silent.put(alias, now.plus(rest.multipliedBy(silent.size())));
  }
}
