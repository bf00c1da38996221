package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import okhttp3.tls.HeldCertificate;
import okio.ByteString;

/** MAS itself, from a folder with {@code mas-cli} and {@code share}, on a PostgreSQL of its own. */
public final class RealMas implements MasServer {
  private static final String DEFAULTS =
      """
      passwords: {schemes: [{version: 1, algorithm: bcrypt, cost: 4}]}
      rate_limiting:
        login:
          per_ip: {burst: 1000, per_second: 1000}
          per_account: {burst: 1000, per_second: 1000}
      """;

  private final int port = Loopback.freePort();
  private final int publicPort = Loopback.freePort();
  private final String signingKey =
      new HeldCertificate.Builder().rsa2048().build().privateKeyPkcs8Pem();
  private final Path home;
  private final Scratch files;
  private final Postgres database;
  private String databaseName = "postgres";
  private JsonNode additions = Json.object();
  private MasSetup setup;
  private Daemon daemon;

  RealMas(Path home) {
    if (!Files.isExecutable(home.resolve("mas-cli")) || !Files.isDirectory(home.resolve("share"))) {
      throw new StackFailure(
          "MAS_HOME is %s, which lacks mas-cli or share. Unpack a release of MAS there."
              .formatted(home));
    }
    this.home = home;
    files = Scratch.create();
    database = Postgres.start("fsync=off");
  }

  @Override
  public void start(MasSetup setup) {
    this.setup = setup;
    daemon =
        Command.of(home.resolve("mas-cli"), "server", "--config")
            .with(files.write("config.yaml", Json.toYaml(config())))
            .env("no_proxy", Loopback.HOST)
            .env("NO_PROXY", Loopback.HOST)
            .in(files.path())
            .start("mas-" + port)
            .awaitReady(() -> new Http(url()).get("/health").isOk());
  }

  @Override
  public void stop() {
    daemon.stop();
  }

  @Override
  public void useDatabase(String name) {
    if (database.sql("SELECT 1 FROM pg_database WHERE datname = " + literal(name)).isEmpty()) {
      database.sql("CREATE DATABASE " + name);
    }
    databaseName = name;
  }

  @Override
  public MasSetup setup() {
    return setup;
  }

  @Override
  public String url() {
    return Loopback.url(port);
  }

  @Override
  public String publicUrl() {
    return Loopback.url(publicPort);
  }

  @Override
  public void signIn(String username, String scope) {
    database.sql(
        """
        WITH browser AS (
          INSERT INTO user_sessions (user_session_id, user_id, created_at)
          SELECT gen_random_uuid(), user_id, now() FROM users WHERE username = %s
          RETURNING *),
        compat AS (
          INSERT INTO compat_sessions
            (compat_session_id, user_session_id, user_id, device_id, created_at)
          SELECT gen_random_uuid(), user_session_id, user_id, 'SSO', now() FROM browser)
        INSERT INTO oauth2_sessions
          (oauth2_session_id, user_session_id, user_id, oauth2_client_id, scope_list, created_at)
        SELECT gen_random_uuid(), user_session_id, user_id,
          (SELECT oauth2_client_id FROM oauth2_clients ORDER BY 1 DESC LIMIT 1),
          string_to_array(%s, ' '), now()
        FROM browser
        """
            .formatted(literal(username), literal(scope)));
  }

  @Override
  public void carryOver(String username, String deviceId, String token, boolean admin) {
    database.sql(
        """
        WITH session AS (
          INSERT INTO compat_sessions
            (compat_session_id, user_id, device_id, is_synapse_admin, created_at)
          SELECT gen_random_uuid(), user_id, %s, %s, now() - interval '1 day'
          FROM users WHERE username = %s
          RETURNING *)
        INSERT INTO compat_access_tokens
          (compat_access_token_id, compat_session_id, access_token, created_at)
        SELECT gen_random_uuid(), compat_session_id, %s, now() FROM session
        """
            .formatted(literal(deviceId), admin, literal(username), literal(token)));
  }

  @Override
  public void seed(String prefix, int count) {
    database.sql(
        """
        WITH seeded AS (
          INSERT INTO users (user_id, username, created_at)
          SELECT gen_random_uuid(), %s || n, now() FROM generate_series(1, %d) n
          RETURNING *)
        INSERT INTO user_emails (user_email_id, user_id, email, created_at)
        SELECT gen_random_uuid(), user_id, username || '@example.org', now() FROM seeded
        """
            .formatted(literal(prefix), count));
  }

  /** Restarts with its pages for people, and with a real issuer as the provider Keycloak. */
  public void signInThrough(String issuer, String clientId, String clientSecret) {
    JsonNode provider =
        Json.object("id", MasSetup.KEYCLOAK, "human_name", "Keycloak", "issuer", issuer)
            .put("client_id", clientId)
            .put("client_secret", clientSecret)
            .put("scope", "openid profile")
            .put("token_endpoint_auth_method", "client_secret_basic")
            .put("discovery_mode", "insecure");
    List<JsonNode> listeners =
        List.of(
            config().at("/http/listeners/0"),
            listener(publicPort, "discovery", "oauth", "compat", "human"));
    additions =
        Json.object(
            "http",
            Json.object("listeners", listeners),
            "upstream_oauth2",
            Json.object("providers", List.of(provider)));
    stop();
    start(setup);
  }

  /** {@code STOP} freezes it, with its background jobs, and {@code CONT} lets it go on. */
  public void signal(String signal) {
    daemon.signal(signal);
  }

  /** The background jobs that are due or under way. */
  public int openJobs() {
    return Integer.parseInt(
        database.sql("SELECT count(*) FROM queue_jobs WHERE status IN ('available', 'running')"));
  }

  @Override
  public void close() {
    if (daemon != null) {
      daemon.kill();
    }
    database.close();
    files.close();
  }

  private JsonNode config() {
    List<JsonNode> listeners =
        List.of(
            listener(port, "discovery", "oauth", "compat", "health", "adminapi"),
            listener(publicPort, "discovery", "oauth", "compat"));
    ObjectNode config = Json.object("passwords", Json.object("enabled", setup.passwords()));
    config.set("http", Json.object("public_base", publicUrl(), "listeners", listeners));
    config.putObject("database").put("uri", database.uri().replaceFirst("[^/]+$", databaseName));
    config
        .putObject("matrix")
        .put("homeserver", setup.serverName())
        .put("endpoint", setup.synapseUrl())
        .put("secret", setup.secret());
    config
        .putObject("templates")
        .put("path", shared("templates"))
        .put("assets_manifest", shared("manifest.json"))
        .put("translations_path", shared("translations"));
    config
        .putObject("policy")
        .put("wasm_module", shared("policy.wasm"))
        .set("data", Json.object("admin_clients", MasSetup.ADMIN_CLIENTS));
    config
        .putObject("secrets")
        .put("encryption", ByteString.encodeUtf8(signingKey).sha256().hex())
        .putArray("keys")
        .add(Json.object("key", signingKey));
    config.set("clients", Json.of(MasSetup.CLIENTS.stream().map(this::client).toList()));
    List<JsonNode> providers = MasSetup.PROVIDERS.keySet().stream().map(this::provider).toList();
    config.set("upstream_oauth2", Json.object("providers", providers));
    return Json.merge(Json.merge(Json.of(DEFAULTS), config), additions);
  }

  private JsonNode client(String id) {
    return Json.object("client_id", id, "client_secret", setup.clientSecret(id))
        .put("client_auth_method", "client_secret_basic");
  }

  /** Nobody logs in through it, so its endpoints are never called. */
  private JsonNode provider(String id) {
    return Json.object("id", id, "human_name", MasSetup.PROVIDERS.get(id), "client_id", "mas")
        .put("token_endpoint_auth_method", "none")
        .put("discovery_mode", "disabled")
        .put("authorization_endpoint", publicUrl() + "/unused")
        .put("token_endpoint", publicUrl() + "/unused")
        .put("jwks_uri", publicUrl() + "/unused");
  }

  private String shared(String name) {
    return home.resolve("share").resolve(name).toString();
  }

  private static JsonNode listener(int port, String... resources) {
    return Json.object(
        "binds", List.of(Json.object("host", Loopback.HOST, "port", port)),
        "resources", Stream.of(resources).map(name -> Json.object("name", name)).toList());
  }

  private static String literal(String text) {
    return "'" + text.replace("'", "''") + "'";
  }
}
