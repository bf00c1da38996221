package dev.matrixops.stack.fakemas;

import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** All that the fake knows. A writer holds this object's lock; a reader needs none. */
final class Store {
  /** What an access token stands for. */
  record Grant(Table table, String sessionId, String scope, Optional<Instant> expiry) {}

  final Table users = new Table("user", "User", "locked_at", "deactivated_at");
  final Table emails = new Table("user-email", "User email");
  final Table providers =
      new Table("upstream-oauth-provider", "Provider", "issuer", "brand_name", "disabled_at");
  final Table links = new Table("upstream-oauth-link", "Link", "human_account_name");
  final Table personal =
      new Table(
          "personal-session",
          "Personal session",
          "revoked_at",
          "owner_user_id",
          "owner_client_id",
          "expires_at",
          "last_active_at");
  final Table compat =
      new Table(
          "compat-session", "Compatibility session", "finished_at", "user_agent", "last_active_at");
  final Table oauth2 =
      new Table("oauth2-session", "OAuth 2.0 session", "finished_at", "user_id", "last_active_at");
  final Table browser = new Table("user-session", "User session", "finished_at", "last_active_at");

  /** By the user's ID. */
  final Map<String, String> passwords = new ConcurrentHashMap<>();

  /** By access token. */
  final Map<String, Grant> grants = new ConcurrentHashMap<>();

  volatile MasSetup setup;

  Store() {
    MasSetup.PROVIDERS.forEach(
        (id, name) -> providers.put(new Row(id, providers.draft("human_name", name).attributes())));
  }

  Row draftUser(String username) {
    return users.draft("username", username, "admin", false, "legacy_guest", false);
  }

  /** MAS ignores the case of a name. */
  Optional<Row> user(String username) {
    return users.where(user -> user.text("username").equalsIgnoreCase(username)).stream()
        .findFirst();
  }

  /** The field of a session that names its user. */
  String userField(Table sessions) {
    return sessions == personal ? "actor_user_id" : "user_id";
  }

  List<Row> activeSessions(Table sessions, String userId) {
    return sessions.where(userField(sessions), userId).stream().filter(Row::isActive).toList();
  }

  Row end(Table sessions, Row session) {
    return sessions.put(
        sessions == personal
            ? session.stamped("revoked_at").with("expires_at", null)
            : session.stamped("finished_at"));
  }

  /** Returns a new access token for a session. */
  String grant(String prefix, Table table, Row session, Optional<Instant> expiry) {
    String token = prefix + UUID.randomUUID().toString().replace("-", "");
    grants.put(token, new Grant(table, session.id(), session.text("scope"), expiry));
    return token;
  }

  /** The API does not show whether such a session has Synapse's admin scope. */
  Row addCompatSession(Row user, String deviceId, String token, boolean admin) {
    Row session = compat.add("user_id", user.id(), "device_id", deviceId);
    String scope =
        String.join(" ", MasAdmin.CLIENT_SCOPE, MasAdmin.DEVICE_SCOPE + deviceId)
            + (admin ? " " + MasAdmin.SYNAPSE_ADMIN_SCOPE : "");
    grants.put(token, new Grant(compat, session.id(), scope, Optional.empty()));
    return session;
  }
}
