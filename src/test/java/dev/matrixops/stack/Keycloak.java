package dev.matrixops.stack;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import okhttp3.FormBody;

/** A real Keycloak with its data in memory. All tests share it, and each makes its own realm. */
public final class Keycloak {
  public static final String READER = "reader";

  private static final String QUICK =
      "-Xmx512m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Djava.net.preferIPv4Stack=true";
  private static final String REALM =
      """
      {realm: %s, enabled: true, sslRequired: none, editUsernameAllowed: true,
       clients: [{clientId: reader, secret: '%s', serviceAccountsEnabled: true}],
       users: [{username: service-account-reader, enabled: true, serviceAccountClientId: reader,
                clientRoles: {realm-management: [view-users]}}]}
      """;

  private static Keycloak shared;

  private final int port = Loopback.freePort();
  private final String secret = UUID.randomUUID().toString();
  private final Daemon daemon;

  private Keycloak() {
    daemon =
        script(install(), "start", "--optimized", "--cache=local", "--hostname-strict=false")
            .with("--http-enabled=true", "--http-host=" + Loopback.HOST, "--http-port=" + port)
            .env("KC_BOOTSTRAP_ADMIN_CLIENT_ID", "admin")
            .env("KC_BOOTSTRAP_ADMIN_CLIENT_SECRET", secret)
            // Its script passes this signal on to Java.
            .orphanedBy("TERM")
            .start("keycloak-" + port)
            .awaitReady(() -> signIn().isOk());
  }

  /** It starts on first use, and ends with the JVM. */
  public static synchronized Keycloak shared() {
    if (shared == null || !shared.daemon.isAlive()) {
      shared = new Keycloak();
    }
    return shared;
  }

  public String url() {
    return Loopback.url(port);
  }

  /** Creates a realm with the client {@link #READER}. The lists in {@code more} are added. */
  public void createRealm(String name, String readerSecret, JsonNode more) {
    ObjectNode realm = (ObjectNode) Json.of(REALM.formatted(name, readerSecret));
    more.forEachEntry((list, items) -> items.forEach(realm.withArrayProperty(list)::add));
    realms().post("", realm).orFail();
  }

  /** The admin API of one realm, with a token that lasts a minute. */
  public Http admin(String realm) {
    Http realms = realms();
    return new Http(realms.url() + "/" + realm, realms.token());
  }

  private Http realms() {
    return new Http(url() + "/admin/realms", signIn().orFail().path("access_token").asText());
  }

  private Reply signIn() {
    FormBody form =
        new FormBody.Builder()
            .add("grant_type", "client_credentials")
            .add("client_id", "admin")
            .add("client_secret", secret)
            .build();
    return new Http(url()).send("POST", "/realms/master/protocol/openid-connect/token", form);
  }

  private static Command script(Path home, String... arguments) {
    return Command.of(home.resolve("bin/kc.sh"), arguments)
        .env("JAVA_HOME", System.getProperty("java.home"))
        .env("JAVA_OPTS", QUICK);
  }

  private static Path install() {
    String[] pin = Io.read(Checkout.file("hack/tools/keycloak.txt")).strip().split(" ");
    return Cache.entry(
        "keycloak",
        pin[1],
        home -> {
          Cache.step(
              "keycloak",
              Command.of("mvn", "--batch-mode", "--no-transfer-progress", "dependency:copy")
                  .with(
                      "-Dartifact=" + pin[0], "-Dmdep.stripVersion", "-DoutputDirectory=" + home));
          Path archive = home.resolve("keycloak-quarkus-dist.tar.gz");
          if (!Io.sha256(archive).equals(pin[1])) {
            throw new StackFailure(
                pin[0] + " has another SHA-256 than hack/tools/keycloak.txt pins.");
          }
          Cache.step(
              "keycloak", Command.of("tar", "-xzf", archive, "--strip-components=1").in(home));
          Io.run(() -> Files.delete(archive));
          Cache.step("keycloak", script(home, "build", "--db=dev-mem"));
        });
  }
}
