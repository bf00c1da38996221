package dev.matrixops.stack.fakemas;

import dev.matrixops.stack.Json;
import java.util.UUID;

/** The Matrix login and logout, which MAS serves in place of Synapse. */
final class Logins {
  private final Store store;
  private final Provisioning synapse;

  Logins(Store store, Provisioning synapse) {
    this.store = store;
    this.synapse = synapse;
  }

  void addTo(Routes routes) {
    routes.add("POST", "/_matrix/client/v3/login", this::login);
    routes.add("POST", "/_matrix/client/v3/logout", this::logout);
  }

  private Answer login(Incoming request) {
    if (!store.setup.passwords()) {
      return error(400, "M_UNKNOWN");
    }
    String name = request.json().at("/identifier/user").asText().replaceAll("^@|:.*", "");
    Row user = store.user(name).filter(found -> !found.has("deactivated_at")).orElse(null);
    if (user != null && user.has("locked_at")) {
      return error(401, "M_USER_LOCKED");
    }
    if (user == null || !request.text("password").equals(store.passwords.get(user.id()))) {
      return error(403, "M_FORBIDDEN");
    }
    String device = request.json().path("device_id").asText(UUID.randomUUID().toString());
    String token = "mct_" + UUID.randomUUID();
    synapse.tell("upsert_device", user, Json.object("device_id", device));
    store.activeSessions(store.compat, user.id()).stream()
        .filter(session -> session.text("device_id").equals(device))
        .forEach(session -> store.end(store.compat, session));
    store.compat.put(
        store.addCompatSession(user, device, token, false).with("user_agent", request.userAgent()));
    return Answer.ok(
        Json.object("access_token", token, "device_id", device)
            .put("user_id", "@" + name + ":" + store.setup.serverName()));
  }

  private Answer logout(Incoming request) {
    Store.Grant grant = store.grants.get(request.bearer());
    if (grant == null
        || grant.table() != store.compat
        || !store.compat.get(grant.sessionId()).isActive()) {
      return error(401, "M_UNKNOWN_TOKEN");
    }
    Row session = store.end(store.compat, store.compat.get(grant.sessionId()));
    synapse.syncDevicesLater(session.text("user_id"));
    return Answer.ok(Json.object());
  }

  private static Answer error(int status, String errcode) {
    return new Answer(status, Json.object("errcode", errcode, "error", "Refused: " + errcode));
  }
}
