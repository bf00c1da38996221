package dev.matrixops.stack.fakemas;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.stack.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;

/** The admin API's four kinds of session. */
final class Sessions {
  /** RFC 6749 allows these characters in a scope. */
  private static final String SCOPE = "[!#-\\[\\]-~]+";

  private final Store store;
  private final Table personal;
  private final Provisioning synapse;
  private final Tokens tokens;

  Sessions(Store store, Provisioning synapse, Tokens tokens) {
    this.store = store;
    this.personal = store.personal;
    this.synapse = synapse;
    this.tokens = tokens;
  }

  void addTo(Routes routes) {
    routes.reads(
        personal,
        Map.of(
            "actor_user", Filter.idIn(store.users, "actor_user_id"),
            "owner_user", Filter.idIn(store.users, "owner_user_id"),
            "owner_client", Filter.equalTo("owner_client_id"),
            "scope", Filter.scope(),
            "status", Filter.status("revoked")));
    routes.admin("POST", "/personal-sessions", this::create);
    routes.admin("POST", "/personal-sessions/{}/regenerate", this::regenerate);
    routes.admin("POST", "/personal-sessions/{}/revoke", this::revoke);

    Filter user = Filter.idIn(store.users, "user_id");
    Filter status = Filter.status("finished");
    routes.reads(store.compat, Map.of("user", user, "status", status));
    routes.reads(store.browser, Map.of("user", user, "status", status));
    // No client registers itself here.
    Filter kind = Filter.oneOf(Map.of("static", row -> true, "dynamic", row -> false));
    routes.reads(
        store.oauth2,
        Map.of("user", user, "status", status, "scope", Filter.scope(), "client-kind", kind));
    for (Table table : List.of(store.compat, store.oauth2, store.browser)) {
      routes.admin("POST", table.path() + "/{}/finish", request -> finish(table, request));
    }
  }

  private Answer create(Incoming request) {
    Row user = store.users.get(request.text("actor_user_id"));
    if (user.has("deactivated_at")) {
      throw new Refused(410, "User is not active");
    }
    List<String> scopes = List.of(request.text("scope").split(" ", -1));
    if (!scopes.stream().allMatch(scope -> scope.matches(SCOPE))) {
      throw new Refused(400, "Invalid scope");
    }
    Tokens.Caller owner = tokens.caller(request);
    Row session =
        personal.draft(
            "actor_user_id",
            user.id(),
            owner.field(),
            owner.id(),
            "human_name",
            request.text("human_name"),
            "scope",
            String.join(" ", new TreeSet<>(scopes)));
    session
        .devices()
        .forEach(device -> synapse.tell("upsert_device", user, Json.object("device_id", device)));
    return withNewToken(session, request);
  }

  private Answer regenerate(Incoming request) {
    Row session = personal.get(request.id());
    if (!session.isActive()) {
      throw new Refused(422, "Session not valid");
    }
    Tokens.Caller caller = tokens.caller(request);
    if (!session.text(caller.field()).equals(caller.id())) {
      throw new Refused(403, "Session does not belong to you");
    }
    store.grants.values().removeIf(grant -> grant.sessionId().equals(session.id()));
    return withNewToken(session, request);
  }

  /** A session outlives its token: it stays active, and keeps its device, until it is revoked. */
  private Answer withNewToken(Row session, Incoming request) {
    Optional<Instant> expiry =
        Optional.of(request.json().path("expires_in"))
            .filter(JsonNode::isNumber)
            .map(seconds -> Instant.parse(Table.now()).plusSeconds(seconds.asLong()));
    Row stored =
        personal.put(session.with("expires_at", expiry.map(Instant::toString).orElse(null)));
    String token = store.grant("mpt_", personal, stored, expiry);
    return personal.answer(201, stored.with("access_token", token));
  }

  private Answer revoke(Incoming request) {
    Row session = personal.get(request.id());
    if (!session.isActive()) {
      throw new Refused(409, "Personal session with ID " + session.id() + " is already revoked");
    }
    if (session.devices().findAny().isPresent()) {
      synapse.syncDevicesLater(session.text("actor_user_id"));
    }
    return personal.answer(200, store.end(personal, session));
  }

  private Answer finish(Table table, Incoming request) {
    Row session = table.get(request.id());
    if (!session.isActive()) {
      throw new Refused(400, "Session with ID " + session.id() + " is already finished");
    }
    if (table != store.browser && session.has("user_id")) {
      synapse.syncDevicesLater(session.text("user_id"));
    }
    return table.answer(200, store.end(table, session));
  }
}
