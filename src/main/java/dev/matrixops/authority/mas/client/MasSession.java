package dev.matrixops.authority.mas.client;

import java.time.Instant;
import java.util.Optional;

/**
 * A session that has not been ended. It holds on to its device even once its token has expired.
 *
 * @param label what its creator called it
 * @param admin whether it may have an admin's scope
 */
public record MasSession(
    Kind kind,
    String id,
    String label,
    Optional<String> device,
    boolean admin,
    Optional<Instant> expiry) {
  /** How a session came about. */
  public enum Kind {
    PERSONAL("/personal-sessions", "actor_user", "revoke", 409),
    /** A login with the older Matrix API. */
    COMPAT("/compat-sessions", "user", "finish", 400),
    OAUTH("/oauth2-sessions", "user", "finish", 400),
    BROWSER("/user-sessions", "user", "finish", 400);

    final String collection;
    final String userFilter;
    final String ending;
    final int endedAlready;

    Kind(String collection, String userFilter, String ending, int endedAlready) {
      this.collection = collection;
      this.userFilter = userFilter;
      this.ending = ending;
      this.endedAlready = endedAlready;
    }
  }

  public boolean hasExpired(Instant now) {
    return expiry.filter(end -> !end.isAfter(now)).isPresent();
  }
}
