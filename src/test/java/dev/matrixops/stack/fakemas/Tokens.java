package dev.matrixops.stack.fakemas;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import okhttp3.Credentials;

/** The OAuth endpoints: a client's token, and the verdict on any token. */
final class Tokens {
  private static final Duration CLIENT_TOKEN_LIFE = Duration.ofSeconds(300);

  private final Store store;

  Tokens(Store store) {
    this.store = store;
  }

  void addTo(Routes routes) {
    routes.add("POST", "/oauth2/token", this::issue);
    routes.add("POST", "/oauth2/introspect", this::introspect);
  }

  /** Who is behind a request to the admin API, as the field that names a session's owner. */
  record Caller(String field, String id) {}

  Caller caller(Incoming request) {
    if (request.authorization().isEmpty()) {
      throw new Refused(400, "Missing authorization header");
    }
    Store.Grant grant =
        live(request.bearer(), true).orElseThrow(() -> new Refused(401, "Unknown access token"));
    Row session = grant.table().get(grant.sessionId());
    if (!session.scopes().contains(MasAdmin.MAS_ADMIN_SCOPE)) {
      throw new Refused(401, "Missing urn:mas:admin scope");
    }
    return userOf(grant)
        .map(user -> new Caller("owner_user_id", user.id()))
        .orElseGet(() -> new Caller("owner_client_id", session.text("client_id")));
  }

  private Optional<String> client(Incoming request) {
    return MasSetup.CLIENTS.stream()
        .filter(
            id ->
                Credentials.basic(id, store.setup.clientSecret(id)).equals(request.authorization()))
        .findFirst();
  }

  private Answer issue(Incoming request) {
    Optional<String> client = client(request);
    if (client.isEmpty()) {
      return error(401, "invalid_client");
    }
    if (!request.form("grant_type").equals("client_credentials")) {
      return error(400, "unsupported_grant_type");
    }
    String scope = request.form("scope");
    if (!scope.isEmpty()
        && !(scope.equals(MasAdmin.MAS_ADMIN_SCOPE)
            && MasSetup.ADMIN_CLIENTS.contains(client.get()))) {
      return error(403, "invalid_scope");
    }
    Row session = store.oauth2.add("client_id", client.get(), "scope", scope);
    Instant expiry = Instant.now().plus(CLIENT_TOKEN_LIFE);
    String token = store.grant("mat_", store.oauth2, session, Optional.of(expiry));
    return Answer.ok(
        Json.object("access_token", token, "token_type", "Bearer", "scope", scope)
            .put("expires_in", CLIENT_TOKEN_LIFE.toSeconds()));
  }

  private Answer introspect(Incoming request) {
    if (!request.bearer().equals(store.setup.secret()) && client(request).isEmpty()) {
      return error(401, "invalid_client");
    }
    return Answer.ok(
        live(request.form("token"), false)
            .map(this::describe)
            .orElse(Json.object("active", false)));
  }

  private ObjectNode describe(Store.Grant grant) {
    ObjectNode verdict = Json.object("active", true, "scope", grant.scope());
    userOf(grant)
        .ifPresent(user -> verdict.put("sub", user.id()).put("username", user.text("username")));
    grant
        .expiry()
        .ifPresent(
            end -> verdict.put("expires_in", Duration.between(Instant.now(), end).toSeconds()));
    return verdict;
  }

  /** The admin API lets a personal session act as a locked user. */
  private Optional<Store.Grant> live(String token, boolean forAdminApi) {
    return Optional.ofNullable(store.grants.get(token))
        .filter(grant -> grant.expiry().map(Instant.now()::isBefore).orElse(true))
        .filter(grant -> grant.table().get(grant.sessionId()).isActive())
        .filter(this::hasValidOwner)
        .filter(
            grant ->
                userOf(grant).stream()
                    .allMatch(
                        user ->
                            forAdminApi && grant.table() == store.personal
                                ? !user.has("deactivated_at")
                                : user.isActive()));
  }

  private boolean hasValidOwner(Store.Grant grant) {
    Row session = grant.table().get(grant.sessionId());
    return !session.has("owner_user_id")
        || store.users.get(session.text("owner_user_id")).isActive();
  }

  private Optional<Row> userOf(Store.Grant grant) {
    return Optional.of(grant.table().get(grant.sessionId()).text(store.userField(grant.table())))
        .filter(id -> !id.isEmpty())
        .map(store.users::get);
  }

  private static Answer error(int status, String code) {
    return new Answer(status, Json.object("error", code, "error_description", "Refused: " + code));
  }
}
