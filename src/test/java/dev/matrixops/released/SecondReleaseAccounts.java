package dev.matrixops.released;

import static dev.matrixops.released.Placeholders.DEFAULT_TTL;
import static dev.matrixops.released.Placeholders.GENERATED_PASSWORD;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Room;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import dev.matrixops.stack.MasAdmin;
import dev.matrixops.stack.MasSetup;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import okhttp3.MediaType;
import okhttp3.RequestBody;
import okio.ByteString;

/** Leaves in Synapse and MAS what 0.2.0 left there for the objects in its stored.yaml. */
final class SecondReleaseAccounts {
  static final ByteString IMAGE = ByteString.decodeBase64("iVBORw0KGgptYXNjb3Q=");

  private static final String SERVICE_ACCOUNT = "matrix-user-operator-fd7a9967";

  private final Placeholders values = new Placeholders();
  private final Homeserver underMas;
  private final MasAdmin mas;

  private SecondReleaseAccounts(Homeserver underMas) {
    this.underMas = underMas;
    this.mas = underMas.synapse().server().mas();
  }

  /** Returns the placeholders' values. The operator reaches MAS at {@code masUrl}. */
  static Map<String, String> create(Homeserver plain, Homeserver underMas, String masUrl) {
    SecondReleaseAccounts accounts = new SecondReleaseAccounts(underMas);
    accounts.populateRooms(plain);
    accounts.populateProfiles(plain);
    accounts.populateMas(masUrl);
    return accounts.values.all();
  }

  private void populateRooms(Homeserver homeserver) {
    SynapseAdmin synapse = homeserver.synapse();
    Session admin = homeserver.admin();
    values.describe(homeserver, admin);
    String member = values.account(synapse, "member", "");
    String veteran = values.account(synapse, "veteran", "");

    // A status lists rooms in the order of their IDs, so the new IDs must sort as the old ones did.
    List<Room> rooms =
        Stream.of("first", "second")
            .map(name -> Room.create(synapse, name, "").admit(admin.userId(), 100))
            .sorted(Comparator.comparing(Room::id))
            .toList();
    rooms.forEach(room -> admin.join(room.id()).orFail());
    name(rooms.get(0), "ops").add(member).setLevel(member, 50).add(veteran).setLevel(veteran, 50);
    name(rooms.get(1), "lobby")
        .put("m.room.join_rules", "join_rule: public")
        .add(member)
        .add(veteran)
        .act("kick", veteran);
  }

  private Room name(Room room, String name) {
    String alias = "#" + name + ":example.org";
    values.put(name + ".id", room.id());
    return room.point(alias).put("m.room.canonical_alias", Json.object("alias", alias));
  }

  private void populateProfiles(Homeserver homeserver) {
    SynapseAdmin synapse = homeserver.synapse();
    Session admin = homeserver.admin();
    String upload = "/_matrix/media/v3/upload?filename=" + IMAGE.sha256().hex() + ".png";
    RequestBody image = RequestBody.create(IMAGE, MediaType.get("image/png"));
    String url = admin.http().send("POST", upload, image).orFail().path("content_uri").asText();
    values.put("mascot.avatarUrl", url);
    String mascot = values.account(synapse, "mascot", "avatar_url: '" + url + "'");
    values.mint("mascot", admin, mascot, DEFAULT_TTL);

    // This person has since changed both of the fields that initialOnly leaves to them.
    values.account(synapse, "newcomer", "{displayname: My own name, password: my-own-password}");
    values.put("newcomer.password", GENERATED_PASSWORD);

    synapse.putAccount(values.account(synapse, "intern", ""), "locked: true");
  }

  private void populateMas(String masUrl) {
    values.put("mas.masUrl", masUrl);
    values.put("mas.clientSecret", clientSecret());
    mas.create(SERVICE_ACCOUNT);
    values.describe(
        underMas,
        session("mas", SERVICE_ACCOUNT, "OPERATOR", true, Optional.of(Duration.ofDays(6))));

    register("ttl-bot");
    String device = "BOT%08X".formatted(qualified("ttl-bot").hashCode());
    values.put("ttl-bot.deviceId", device);
    session("ttl-bot", "ttl-bot", device, false, Optional.of(Duration.ofHours(48)));

    register("admin-bot");
    mas.act("admin-bot", "set-admin", "admin: true").orFail();
    session("admin-bot", "admin-bot", "BOT", true, Optional.empty());

    values.fingerprint("person", register("person"), GENERATED_PASSWORD);
    mas.setPassword("person", GENERATED_PASSWORD);
    mas.link("person", MasSetup.KEYCLOAK, "4f1c").orFail();
    mas.addEmail("person", "person@example.net").orFail();
    underMas
        .synapse()
        .awaitAccount("@person:example.net", account -> !account.path("threepids").isEmpty());
  }

  private String register(String localpart) {
    mas.create(localpart);
    return values.account(underMas.synapse(), localpart, "");
  }

  /** A personal session that the operator's client owns, named after a resource. */
  private Session session(
      String resource, String username, String device, boolean admin, Optional<Duration> ttl) {
    String scope =
        MasAdmin.CLIENT_SCOPE
            + " "
            + MasAdmin.DEVICE_SCOPE
            + device
            + (admin ? " " + MasAdmin.SYNAPSE_ADMIN_SCOPE : "");
    ObjectNode request =
        Json.object("actor_user_id", mas.idOf(username), "scope", scope)
            .put("human_name", "matrix-user-operator " + qualified(resource));
    values.lifetime(resource, ttl.orElse(Duration.ZERO));
    ttl.ifPresent(life -> request.put("expires_in", life.toSeconds()));
    JsonNode grant = mas.requestToken(MasSetup.OPERATOR_CLIENT, clientSecret()).orFail();
    Http client = new Http(mas.server().url(), grant.path("access_token").asText());
    JsonNode session = MasAdmin.object(client.post(MasAdmin.API + "/personal-sessions", request));
    String token = session.path("access_token").asText();
    values.put(resource + ".sessionId", session.path("id").asText());
    values.put(resource + ".token", token);
    return underMas.synapse().session(token);
  }

  private String clientSecret() {
    return mas.server().setup().clientSecret(MasSetup.OPERATOR_CLIENT);
  }

  private String qualified(String resource) {
    return underMas.resource().namespace().name() + "/" + resource;
  }
}
