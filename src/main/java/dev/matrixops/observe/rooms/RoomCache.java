package dev.matrixops.observe.rooms;

import dev.matrixops.account.UserId;
import dev.matrixops.room.RoomState;
import dev.matrixops.synapse.Synapse;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** What is known about the rooms of one homeserver. Thread-safe. */
public final class RoomCache {
  /** Aliases on servers that do not answer get about a tenth of the time. */
  private static final int REST_PER_WAIT = 9;

  final InstantSource clock;
  final Readings<Optional<String>> aliases;
  final Readings<Optional<RoomState>> rooms;
  final Readings<Set<String>> memberships;

  private final Set<String> answering = ConcurrentHashMap.newKeySet();

  /** When each alias that got no answer has its next turn. */
  private final Map<String, Instant> silent = new ConcurrentHashMap<>();

  /** Until when the aliases wait that have not been asked for yet. */
  private volatile Instant restUntil = Instant.MIN;

  public RoomCache(InstantSource clock) {
    this.clock = clock;
    this.aliases = new Readings<>(clock);
    this.rooms = new Readings<>(clock);
    this.memberships = new Readings<>(clock);
  }

  /** A look at rooms that accepts nothing that was read before {@code since}. */
  public Survey survey(Synapse synapse, UserId operator, Instant since) {
    return new Survey(this, synapse, operator, since);
  }

  /** Forgets all that this survey has not asked for. */
  public void retain(Survey survey) {
    aliases.retain(survey.asked());
    rooms.retain(survey.asked());
    answering.retainAll(survey.asked());
    silent.keySet().retainAll(survey.asked());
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
