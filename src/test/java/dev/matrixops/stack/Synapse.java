package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import okio.ByteString;

/** A real Synapse that calls nobody. It keeps its port and its data across restarts. */
public final class Synapse implements AutoCloseable {
  /** The localpart of the admin that every new server gets. It is exempt from rate limits. */
  public static final String ADMIN = "local-admin";

  /** Localparts that start with this belong to an application service. */
  public static final String BRIDGE_PREFIX = "bridge_";

  private static final String DEFAULTS =
      """
      server_name: example.org
      report_stats: false
      trusted_key_servers: []
      federation_domain_whitelist: []
      media_store_path: media
      log_config: log.yaml
      app_service_config_files: [bridge.yaml]
      database: {name: sqlite3, args: {database: homeserver.db}}
      bcrypt_rounds: 4
      background_updates: {sleep_enabled: false}
      rc_login:
        address: {per_second: 1000, burst_count: 1000}
        account: {per_second: 1000, burst_count: 1000}
        failed_attempts: {per_second: 1000, burst_count: 1000}
      """;
  private static final String LOGGING =
      """
      version: 1
      disable_existing_loggers: false
      formatters: {plain: {format: "%(asctime)s %(levelname)s %(name)s %(message)s"}}
      handlers: {console: {class: logging.StreamHandler, formatter: plain}}
      root: {level: WARNING, handlers: [console]}
      """;
  private static final String SQL =
      """
      import json, sqlite3, sys
      statement, parameters = json.load(sys.stdin).values()
      with sqlite3.connect("homeserver.db", timeout=30) as database:
          database.row_factory = sqlite3.Row
          print(json.dumps([dict(row) for row in database.execute(statement, parameters)]))
      """;

  private final int port = Loopback.freePort();
  private final Http anonymous = new Http(Loopback.url(port));
  private final String registrationSecret = UUID.randomUUID().toString();
  private final String bridgeToken = UUID.randomUUID().toString();
  private final String version;
  private final Path python;
  private final Scratch files;
  private JsonNode config;
  private Daemon daemon;
  private MasAdmin mas;
  private Http admin;

  private Synapse(SynapseSetup setup) {
    version = setup.version();
    python = Tools.pip("synapse-" + version, "python");
    files = Scratch.create();
    config = Json.merge(Json.merge(Json.of(DEFAULTS), identity(setup)), setup.config());
    files.write("log.yaml", LOGGING);
    files.write(
        "bridge.yaml",
        """
        {id: bridge, url: null, as_token: "%s", hs_token: "%s", sender_localpart: bridge,
         namespaces: {users: [{exclusive: true, regex: "@%s.*"}]}}
        """
            .formatted(bridgeToken, UUID.randomUUID(), BRIDGE_PREFIX));
  }

  public static Synapse start(SynapseSetup setup) {
    Synapse synapse = new Synapse(setup);
    try {
      if (setup.mas()) {
        synapse.delegateToMas();
      }
      synapse.start();
      synapse.createAdmin();
      return synapse;
    } catch (RuntimeException e) {
      synapse.close();
      throw e;
    }
  }

  /** Starts the server again after {@link #stop}. */
  public void start() {
    daemon = launch("homeserver", port, config).awaitReady(() -> anonymous.get("/health").isOk());
  }

  /** Launches a worker with this server's configuration and {@code own} over it. Does not wait. */
  Daemon launchWorker(String app, int workerPort, JsonNode own) {
    JsonNode worker =
        Json.object(
            "worker_app",
            "synapse.app." + app,
            "worker_log_config",
            "log.yaml",
            "worker_listeners",
            listeners(workerPort, "client", "media", "replication"),
            "instance_map",
            Json.object("main", Json.object("host", Loopback.HOST, "port", port)));
    return launch(app, workerPort, Json.merge(Json.merge(config, worker), own));
  }

  public void stop() {
    daemon.stop();
  }

  /** Restarts with more configuration, as YAML text or a map. */
  public void reconfigure(Object more) {
    stop();
    config = Json.merge(config, Json.of(more));
    start();
  }

  /** Restarts under a new MAS, which knows no account but {@link #ADMIN}. */
  public void moveToMas() {
    stop();
    delegateToMas();
    start();
    admin = new Http(url(), register(ADMIN, "", true));
  }

  /** The MAS that this server delegates to. */
  public MasAdmin mas() {
    if (mas == null) {
      throw new IllegalStateException("Choose a SynapseSetup withMas().");
    }
    return mas;
  }

  /** Who serves the Matrix login and logout. */
  public String loginUrl() {
    return mas == null ? url() : mas.server().publicUrl();
  }

  public String url() {
    return anonymous.url();
  }

  public String version() {
    return version;
  }

  public String serverName() {
    return config.path("server_name").asText();
  }

  public String userId(String localpart) {
    return "@" + localpart + ":" + serverName();
  }

  public String registrationSecret() {
    return registrationSecret;
  }

  /** Requests as {@link #ADMIN}. Paths start at the server's root. */
  public Http admin() {
    return admin;
  }

  /** Requests as the application service. */
  public Http bridge() {
    return new Http(url(), bridgeToken);
  }

  /** Creates an account and returns an access token for it. */
  public String register(String localpart, String password, boolean isAdmin) {
    if (mas != null) {
      return registerInMas(localpart, password, isAdmin);
    }
    String path = "/_synapse/admin/v1/register";
    String nonce = anonymous.get(path).orFail().path("nonce").asText();
    String signed = String.join("\0", nonce, localpart, password, isAdmin ? "admin" : "notadmin");
    String mac =
        ByteString.encodeUtf8(signed).hmacSha1(ByteString.encodeUtf8(registrationSecret)).hex();
    JsonNode request =
        Json.object("nonce", nonce, "mac", mac, "admin", isAdmin)
            .put("username", localpart)
            .put("password", password);
    return anonymous.post(path, request).orFail().path("access_token").asText();
  }

  /** Runs one statement on the SQLite database, past Synapse's caches. Rows come as objects. */
  public JsonNode sql(String statement, Object... parameters) {
    JsonNode input = Json.object("statement", statement, "parameters", parameters);
    Command command = Command.of(python, "-c", SQL).input(input.toString()).in(files.path());
    return Json.parse(command.run().orFail());
  }

  @Override
  public void close() {
    if (daemon != null) {
      daemon.kill();
    }
    if (mas != null) {
      mas.server().close();
    }
    files.close();
  }

  private Daemon launch(String app, int ownPort, JsonNode settings) {
    return Command.of(python, "-m", "synapse.app." + app, "-c")
        .with(files.write(app + ".yaml", settings))
        .env("no_proxy", Loopback.HOST)
        .in(files.path())
        .start("synapse-" + ownPort);
  }

  private static List<JsonNode> listeners(int port, String... resources) {
    return List.of(
        Json.object("port", port, "type", "http", "bind_addresses", List.of(Loopback.HOST))
            .set("resources", Json.of(List.of(Json.object("names", resources)))));
  }

  private JsonNode identity(SynapseSetup setup) {
    List<JsonNode> listeners =
        setup.config().has("redis")
            ? listeners(port, "client", "replication")
            : listeners(port, "client");
    String seed = ByteString.encodeUtf8(UUID.randomUUID().toString()).sha256().base64();
    return Json.object("listeners", listeners)
        .put("signing_key", "ed25519 local " + seed)
        .put("macaroon_secret_key", UUID.randomUUID().toString())
        .put("registration_shared_secret", registrationSecret);
  }

  private void createAdmin() {
    admin = new Http(url(), register(ADMIN, UUID.randomUUID().toString(), true));
    admin
        .post(
            "/_synapse/admin/v1/users/" + Http.segment(userId(ADMIN)) + "/override_ratelimit",
            "{messages_per_second: 0, burst_count: 0}")
        .orFail();
    // Until a new database has had its background updates, reactivating an account answers 500.
    // The list is also empty for a moment between two updates.
    Wait.atMost(Duration.ofMinutes(2))
        .during(Duration.ofMillis(1200))
        .until(
            () ->
                admin
                    .get("/_synapse/admin/v1/background_updates/status")
                    .orFail()
                    .path("current_updates")
                    .isEmpty());
  }

  private void delegateToMas() {
    MasSetup setup = MasSetup.of(serverName(), url());
    mas = new MasAdmin(MasServer.launch(setup));
    JsonNode delegation =
        Json.object("enabled", true, "endpoint", mas.server().url(), "secret", setup.secret());
    config = Json.merge(config, Json.object("matrix_authentication_service", delegation));
  }

  private String registerInMas(String localpart, String password, boolean isAdmin) {
    mas.create(localpart);
    if (!password.isEmpty()) {
      mas.setPassword(localpart, password);
    }
    String scope = MasAdmin.CLIENT_SCOPE + " " + MasAdmin.DEVICE_SCOPE + "FIRST";
    if (!isAdmin) {
      return mas.token(localpart, scope);
    }
    mas.act(localpart, "set-admin", "admin: true").orFail();
    return mas.token(localpart, scope, MasAdmin.SYNAPSE_ADMIN_SCOPE);
  }
}
