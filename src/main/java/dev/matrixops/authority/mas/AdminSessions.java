package dev.matrixops.authority.mas;

import dev.matrixops.account.Account;
import dev.matrixops.account.Field;
import dev.matrixops.authority.mas.client.Mas;
import dev.matrixops.authority.mas.client.MasSession;
import dev.matrixops.authority.mas.client.MasSession.Kind;
import dev.matrixops.authority.mas.client.MasUser;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * The sessions that give one person an admin's power. MAS's flag only decides about new ones, so
 * they are looked for whatever it says.
 */
record AdminSessions(Mas mas, MasUser user, Instant now) {
  /** Whether it gives such power to this user, who is its actor or its owner. */
  static boolean empowers(MasSession session, String userId, Instant now) {
    return !session.hasExpired(now) && (session.hasAdminScope() || !session.actor().equals(userId));
  }

  /** MAS's admin API ignores a lock on the actor of a personal session, but not on its owner. */
  static boolean outlastsLock(MasSession session, MasUser user) {
    return session.kind() == Kind.PERSONAL
        && session.administersMas()
        && !session.owner().equals(user.id());
  }

  /** Those with an admin's scope, and those that the person made to act as somebody else. */
  List<MasSession> visible() {
    return mas.sessions().ofOrBy(user, Kind.PERSONAL, Kind.OAUTH).stream()
        .filter(session -> empowers(session, user.id(), now))
        .toList();
  }

  /**
   * A migration gives admin rights to the devices of Synapse's admins. MAS does not show them, but
   * Synapse keeps its flag.
   */
  List<MasSession> migrated(Account inSynapse) {
    List<MasSession> logins = inSynapse.is(Field.ADMIN) ? outsideBrowser().toList() : List.of();
    if (logins.isEmpty()) {
      return logins;
    }
    Instant start = mas.sessions().inServiceSince();
    return logins.stream().filter(session -> session.createdAt().isBefore(start)).toList();
  }

  /**
   * What mas-cli has issued may be an admin's, and only the lack of a user agent sets it apart from
   * a login with a password, which never is.
   */
  List<MasSession> doubtful() {
    return outsideBrowser().filter(session -> !session.hasUserAgent()).toList();
  }

  private Stream<MasSession> outsideBrowser() {
    return mas.sessions().of(user, Kind.COMPAT).stream().filter(session -> !session.fromBrowser());
  }
}
