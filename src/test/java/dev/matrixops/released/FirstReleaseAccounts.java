package dev.matrixops.released;

import static dev.matrixops.released.Placeholders.DEFAULT_TTL;
import static dev.matrixops.released.Placeholders.GENERATED_PASSWORD;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import java.time.Duration;
import java.util.Map;

/** Leaves in Synapse what 0.1.0 left there for the objects in its stored.yaml. */
final class FirstReleaseAccounts {
  private static final String SUPPLIED_PASSWORD = "a-supplied-password";

  private static final String BOOTSTRAPPED_ADMIN = "matrix-user-operator-b8fc9d57";
  private static final String ADMIN_PASSWORD = "fedcba9876543210".repeat(3);

  private final Placeholders values = new Placeholders();

  private FirstReleaseAccounts() {}

  /** Returns the placeholders' values. */
  static Map<String, String> create(Homeserver withToken, Homeserver bootstrapped) {
    FirstReleaseAccounts accounts = new FirstReleaseAccounts();
    accounts.populateWithToken(withToken);
    accounts.populateBootstrapped(bootstrapped);
    return accounts.values.all();
  }

  private void populateWithToken(Homeserver homeserver) {
    SynapseAdmin synapse = homeserver.synapse();
    Session admin = homeserver.admin();
    values.describe(homeserver, admin);

    values.account(synapse, "auditee", "displayname: Auditee");
    values.account(synapse, "contractor", "");
    values.account(synapse, "person", "displayname: Person");
    values.account(synapse, "veteran", "{displayname: Veteran, admin: true}");
    values.account(
        synapse,
        "linked",
        """
        threepids: [{medium: email, address: linked@example.org}]
        external_ids: [{auth_provider: oidc-keycloak, external_id: 4f1c}]
        """);

    values.account(synapse, "supplied", "");
    values.password(synapse, "supplied", SUPPLIED_PASSWORD);

    String ttlBot = values.account(synapse, "ttl-bot", "user_type: bot");
    synapse.setRatelimit(ttlBot, 10, 50);
    values.mint("ttl-bot.replaced", admin, ttlBot, DEFAULT_TTL);
    values.mint("ttl-bot", admin, ttlBot, Duration.ofHours(48));

    String deviceBot = values.account(synapse, "device-bot", "user_type: bot");
    values.password(synapse, "device-bot", GENERATED_PASSWORD);
    String device = "{device_id: BOT, initial_device_display_name: Device bot}";
    values.put(
        "device-bot.token",
        synapse
            .tryLogin(deviceBot, GENERATED_PASSWORD, device)
            .orFail()
            .path("access_token")
            .asText());
    values.put("device-bot.issuedMillis", Long.toString(System.currentTimeMillis()));
  }

  private void populateBootstrapped(Homeserver homeserver) {
    SynapseAdmin synapse = homeserver.synapse();
    Session admin =
        synapse.session(synapse.server().register(BOOTSTRAPPED_ADMIN, ADMIN_PASSWORD, true));
    synapse.putAccount(admin.userId(), "user_type: bot");
    values.describe(homeserver, admin);
    values.put("second.adminPassword", ADMIN_PASSWORD);
    values.put("second.sharedSecret", synapse.server().registrationSecret());
    values.mint("second-bot", admin, values.account(synapse, "second-bot", ""), DEFAULT_TTL);
  }
}
