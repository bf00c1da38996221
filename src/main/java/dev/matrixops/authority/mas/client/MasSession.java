package dev.matrixops.authority.mas.client;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * A session that has not been ended. It holds on to its device even once its token has expired.
 *
 * @param label what its creator called it
 * @param actor MAS's ID of the user that it acts as; empty for a client's own
 * @param owner the same for the user that made a personal session; empty if a client did
 * @param scopes empty for a compatibility session, whose rights MAS does not show
 * @param fromBrowser whether it began in a browser session
 */
public record MasSession(
    Kind kind,
    String id,
    String label,
    String actor,
    String owner,
    Optional<String> device,
    List<String> scopes,
    boolean fromBrowser,
    boolean hasUserAgent,
    Instant createdAt,
    Optional<Instant> expiry) {
  static final String SYNAPSE_ADMIN = "urn:synapse:admin:*";
  static final String MAS_ADMIN = "urn:mas:admin";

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

  public boolean hasAdminScope() {
    return scopes.contains(SYNAPSE_ADMIN) || administersMas();
  }

  public boolean administersMas() {
    return scopes.contains(MAS_ADMIN);
  }
}
