package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.account.keys.PublishedKeys;
import dev.matrixops.account.keys.SecretStorage;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The keys of end-to-end encryption, and the account data in which the private ones are kept. */
public final class Keys {
  private static final String ACCOUNT_DATA = "/_matrix/client/v3/user/{user}/account_data/{type}";
  private static final Duration LONGEST_SURVEY = Duration.ofSeconds(5);

  private final Transport transport;

  Keys(Transport transport) {
    this.transport = transport;
  }

  /** Any account may ask. */
  public PublishedKeys of(UserId id, String deviceId) {
    return PublishedKeys.of(ask(query(Map.of(id, deviceId))), id, deviceId);
  }

  /** The same for one device each of many accounts, in one request that is not waited for long. */
  public Map<UserId, PublishedKeys> survey(Map<UserId, String> devices) {
    JsonNode reply = ask(query(devices).large().within(LONGEST_SURVEY));
    Map<UserId, PublishedKeys> keys = new HashMap<>();
    devices.forEach((id, device) -> keys.put(id, PublishedKeys.of(reply, id, device)));
    return keys;
  }

  /** This and all that follow, but for {@link #allowReplacement}, take the account's own token. */
  public SecretStorage storage(UserId id) {
    return SecretStorage.read(
        type ->
            transport
                .find(Call.get(ACCOUNT_DATA, id, type).in(Workload.KEYS))
                .orElse(MissingNode.getInstance()));
  }

  public void store(UserId id, String type, ObjectNode content) {
    transport.send(
        write(id, Call.write("PUT", ACCOUNT_DATA, id, type)).with(body -> body.setAll(content)));
  }

  /**
   * Without a password, Synapse takes only an account's first keys, unless it was told otherwise.
   */
  public void upload(UserId id, ObjectNode keys, Optional<Sensitive> password) {
    Call call =
        write(id, Call.write("POST", "/_matrix/client/v3/keys/device_signing/upload"))
            .with(body -> body.setAll(keys));
    password.ifPresent(
        secret ->
            call.hiding(secret)
                .body()
                .putObject("auth")
                .put("type", "m.login.password")
                .put("password", secret.reveal())
                .putObject("identifier")
                .put("type", "m.id.user")
                .put("user", id.toString()));
    transport.send(call);
  }

  /** Lets the account change its cross-signing keys without a password for ten minutes. */
  public void allowReplacement(UserId id) {
    transport.send(
        write(
            id,
            Call.write(
                "POST",
                "/_synapse/admin/v1/users/{user}/_allow_cross_signing_replacement_without_uia",
                id)));
  }

  /** Synapse answers 200 whether or not it takes the signature, so read the keys again. */
  public void uploadSignature(UserId id, String deviceId, ObjectNode signed) {
    transport.send(
        write(id, Call.write("POST", "/_matrix/client/v3/keys/signatures/upload"))
            .with(body -> body.putObject(id.toString()).set(deviceId, signed)));
  }

  private static Call write(UserId id, Call call) {
    return call.in(Workload.KEYS).changing(id, Field.CROSS_SIGNING);
  }

  private static Call query(Map<UserId, String> devices) {
    Call call = Call.keyQuery().in(Workload.KEYS);
    ObjectNode wanted = call.body().putObject("device_keys");
    devices.forEach((id, device) -> wanted.putArray(id.toString()).add(device));
    return call;
  }

  /** A reply of another shape must not pass for an account without keys. */
  private JsonNode ask(Call query) {
    JsonNode reply = transport.send(query);
    if (!reply.path("device_keys").isObject()
        || !reply.path("master_keys").isObject()
        || !reply.path("failures").isEmpty()) {
      throw SynapseException.unexpectedReply();
    }
    return reply;
  }
}
