package dev.matrixops.released;

import dev.matrixops.fixture.Homeserver;
import dev.matrixops.fixture.Session;
import dev.matrixops.fixture.SynapseAdmin;
import dev.matrixops.stack.Http;
import dev.matrixops.stack.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import okio.ByteString;

/**
 * Makes accounts and tokens as a release did, and notes the values that its stored.yaml needs. It
 * uses none of the operator's code, whose changes it is there to notice.
 */
final class Placeholders {
  static final String GENERATED_PASSWORD = "0123456789abcdef".repeat(3);
  static final Duration DEFAULT_TTL = Duration.ofHours(720);

  private static final String FINGERPRINT_KEY = "00112233aabbccdd".repeat(3);

  private final Map<String, String> values = new HashMap<>();

  Map<String, String> all() {
    return Map.copyOf(values);
  }

  void put(String name, String value) {
    values.put(name, value);
  }

  void describe(Homeserver homeserver, Session admin) {
    String name = homeserver.resource().name();
    String url = homeserver.proxy().url();
    put(name + ".url", url);
    put(name + ".issuer", ByteString.encodeUtf8(url).sha256().hex().substring(0, 32));
    put(name + ".version", homeserver.synapse().server().version());
    put(name + ".adminToken", admin.token());
    put(name + ".adminUserId", admin.userId());
    put(name + ".fingerprintKey", FINGERPRINT_KEY);
  }

  /** Creates or changes the account, and returns its ID. */
  String account(SynapseAdmin synapse, String localpart, String fields) {
    String userId = synapse.server().userId(localpart);
    long created = synapse.putAccount(userId, fields).path("creation_ts").asLong();
    put(localpart + ".createdAt", Instant.ofEpochSecond(created).toString());
    return userId;
  }

  void password(SynapseAdmin synapse, String localpart, String password) {
    String userId = synapse.server().userId(localpart);
    synapse.putAccount(userId, Json.object("password", password));
    fingerprint(localpart, userId, password);
  }

  void fingerprint(String localpart, String userId, String password) {
    ByteString key = ByteString.encodeUtf8(FINGERPRINT_KEY);
    String signed = String.join("\0", userId, values.get(localpart + ".createdAt"), password);
    put(localpart + ".password", password);
    put(
        localpart + ".fingerprint",
        key.sha256().hex().substring(0, 8)
            + ":"
            + ByteString.encodeUtf8(signed).hmacSha256(key).hex());
  }

  void mint(String name, Session admin, String userId, Duration ttl) {
    String path = "/_synapse/admin/v1/users/" + Http.segment(userId) + "/login";
    Object request = Json.object("valid_until_ms", lifetime(name, ttl).toEpochMilli());
    put(name + ".token", admin.http().post(path, request).orFail().path("access_token").asText());
  }

  /** Notes the times of a token that is issued now, and returns its end. */
  Instant lifetime(String name, Duration ttl) {
    Instant now = Instant.now();
    Instant end = now.plus(ttl);
    put(name + ".issuedMillis", Long.toString(now.toEpochMilli()));
    put(name + ".expiresMillis", Long.toString(end.toEpochMilli()));
    put(name + ".expiresAt", end.truncatedTo(ChronoUnit.SECONDS).toString());
    return end;
  }
}
