package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import okhttp3.Credentials;
import okhttp3.FormBody;
import okhttp3.Request;

/**
 * MAS as a human admin sees it: past every proxy, and as another client than the operator. Paths
 * start after /api/admin/v1. An object comes as its attributes, with its {@code id} among them.
 */
public final class MasAdmin {
  public static final String API = "/api/admin/v1";
  public static final String CLIENT_SCOPE = "urn:matrix:client:api:*";
  public static final String DEVICE_SCOPE = "urn:matrix:client:device:";
  public static final String SYNAPSE_ADMIN_SCOPE = "urn:synapse:admin:*";
  public static final String MAS_ADMIN_SCOPE = "urn:mas:admin";

  private final MasServer server;
  private Http http;
  private Instant renewal = Instant.MIN;

  public MasAdmin(MasServer server) {
    this.server = server;
  }

  public MasServer server() {
    return server;
  }

  /** Asks for a client's token with MAS's admin scope. */
  public Reply requestToken(String clientId, String secret) {
    FormBody form =
        new FormBody.Builder()
            .add("grant_type", "client_credentials")
            .add("scope", MAS_ADMIN_SCOPE)
            .build();
    return Http.send(
        new Request.Builder()
            .url(server.url() + "/oauth2/token")
            .header("Authorization", Credentials.basic(clientId, secret))
            .post(form)
            .build());
  }

  public Reply get(String path) {
    return http().get(API + path);
  }

  public Reply post(String path, Object body) {
    return http().post(API + path, body);
  }

  public Reply delete(String path) {
    return http().delete(API + path);
  }

  /** All pages of a list, such as {@code /users?filter[admin]=true}. */
  public List<JsonNode> list(String path) {
    List<JsonNode> all = new ArrayList<>();
    String next = API + path + (path.contains("?") ? "&" : "?") + "page[first]=1000";
    while (!next.isEmpty()) {
      JsonNode page = http().get(next).orFail();
      page.path("data").forEach(data -> all.add(flatten(data)));
      next = page.at("/links/next").asText("");
    }
    return all;
  }

  public boolean exists(String username) {
    Reply reply = get("/users/by-username/" + Http.segment(username));
    return reply.status() != 404 && reply.orFail().has("data");
  }

  public JsonNode user(String username) {
    return object(get("/users/by-username/" + Http.segment(username)));
  }

  public String idOf(String username) {
    return user(username).path("id").asText();
  }

  /** Creates the user, whether or not Synapse has the account already. */
  public void create(String username) {
    post("/users", Json.object("username", username, "skip_homeserver_check", true)).orFail();
  }

  /** Posts to one of a user's actions, such as {@code lock}. */
  public Reply act(String username, String action, Object body) {
    return post("/users/" + idOf(username) + "/" + action, body);
  }

  public void setPassword(String username, String password) {
    act(username, "set-password", Json.object("password", password, "skip_password_check", true))
        .orFail();
  }

  public Reply addEmail(String username, String email) {
    return post("/user-emails", Json.object("user_id", idOf(username), "email", email));
  }

  public List<JsonNode> emails(String username) {
    return list("/user-emails?filter[user]=" + idOf(username));
  }

  public Reply link(String username, String provider, String subject) {
    return post(
        "/upstream-oauth-links",
        Json.object("user_id", idOf(username), "provider_id", provider, "subject", subject));
  }

  public List<JsonNode> links(String username) {
    return list("/upstream-oauth-links?filter[user]=" + idOf(username));
  }

  /** Makes a personal session that does not expire. */
  public Reply issue(String username, String... scopes) {
    return post(
        "/personal-sessions",
        Json.object("actor_user_id", idOf(username), "scope", String.join(" ", scopes))
            .put("human_name", "By hand"));
  }

  /** The token of a new personal session. */
  public String token(String username, String... scopes) {
    return object(issue(username, scopes)).path("access_token").asText();
  }

  /** The same, owned by the user whose admin token makes it. */
  public String tokenMadeWith(String adminToken, String username, String... scopes) {
    ObjectNode session =
        Json.object("actor_user_id", idOf(username), "scope", String.join(" ", scopes))
            .put("human_name", "By an admin");
    return object(new Http(server.url(), adminToken).post(API + "/personal-sessions", session))
        .path("access_token")
        .asText();
  }

  /** Whether the admin API answers to this token. */
  public boolean obeys(String token) {
    return new Http(server.url(), token).get(API + "/version").isOk();
  }

  /** A user's active sessions of one kind: personal, compat, oauth2 or user. */
  public List<JsonNode> sessions(String kind, String username) {
    String filter = kind.equals("personal") ? "actor_user" : "user";
    return list(
        "/%s-sessions?filter[status]=active&filter[%s]=%s".formatted(kind, filter, idOf(username)));
  }

  /** MAS's present verdict on a token. Synapse would repeat an earlier one for two minutes. */
  public JsonNode introspect(String token) {
    return new Http(server.url(), server.setup().secret())
        .send("POST", "/oauth2/introspect", new FormBody.Builder().add("token", token).build())
        .orFail();
  }

  public boolean accepts(String token) {
    return introspect(token).path("active").asBoolean();
  }

  /** The one object in a reply that had to be a success. */
  public static JsonNode object(Reply reply) {
    return flatten(reply.orFail().path("data"));
  }

  private static JsonNode flatten(JsonNode data) {
    return data.path("attributes").<ObjectNode>deepCopy().set("id", data.path("id"));
  }

  private synchronized Http http() {
    if (Instant.now().isAfter(renewal)) {
      String client = MasSetup.TEST_CLIENT;
      JsonNode grant = requestToken(client, server.setup().clientSecret(client)).orFail();
      http = new Http(server.url(), grant.path("access_token").asText());
      renewal = Instant.now().plusSeconds(grant.path("expires_in").asLong() / 2);
    }
    return http;
  }
}
