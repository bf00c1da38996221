package dev.matrixops.synapse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matrixops.account.Field;
import dev.matrixops.account.Sensitive;
import dev.matrixops.account.UserId;
import dev.matrixops.http.Call;
import dev.matrixops.http.Workload;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import okio.ByteString;

/** Issues, checks and ends access tokens. */
public final class Sessions {
  private static final String REGISTER = "/_synapse/admin/v1/register";

  private final Transport transport;

  Sessions(Transport transport) {
    this.transport = transport;
  }

  /**
   * The result of a login or a registration.
   *
   * @param lifetime present when Synapse lets the token expire
   */
  public record Session(
      UserId userId, Sensitive token, String deviceId, Optional<Duration> lifetime) {
    public Session(UserId userId, Sensitive token, String deviceId) {
      this(userId, token, deviceId, Optional.empty());
    }
  }

  /**
   * Mints a token that acts as the user. It has no device, and outlives the user's deactivation.
   */
  public Sensitive loginAs(UserId id, Instant expiresAt) {
    return token(
        transport.send(
            Call.write("POST", "/_synapse/admin/v1/users/{user}/login", id)
                .changing(id, Field.ACCESS_TOKEN)
                .with(body -> body.put("valid_until_ms", expiresAt.toEpochMilli()))));
  }

  /** Logs in with a password. Without a device ID, Synapse makes a new device. */
  public Session login(String user, Sensitive password, Optional<String> deviceId) {
    Call call =
        Call.write("POST", "/_matrix/client/v3/login")
            .changing(user, Field.ACCESS_TOKEN)
            .withSecret("password", password);
    call.body()
        .put("type", "m.login.password")
        .putObject("identifier")
        .put("type", "m.id.user")
        .put("user", user);
    deviceId.ifPresent(device -> call.body().put("device_id", device));
    return session(transport.send(call));
  }

  /** Registers a new admin. A name that is taken is refused with {@code M_USER_IN_USE}. */
  public Session registerAdmin(Sensitive sharedSecret, String localpart, Sensitive password) {
    String nonce = AccountJson.text(transport.send(Call.get(REGISTER)), "nonce");
    String mac =
        ByteString.encodeUtf8(
                String.join("\0", nonce, localpart, password.reveal(), "admin", "bot"))
            .hmacSha1(ByteString.encodeUtf8(sharedSecret.reveal()))
            .hex();
    return session(
        transport.send(
            Call.write("POST", REGISTER)
                .changing(localpart, Field.USER_ID, Field.ADMIN)
                .withSecret("password", password)
                .withSecret("mac", new Sensitive(mac))
                .hiding(sharedSecret)
                .with(
                    body ->
                        body.put("nonce", nonce)
                            .put("username", localpart)
                            .put("admin", true)
                            .put("user_type", "bot"))));
  }

  /** Whether Synapse still knows this client's token. That of a locked account counts as known. */
  public boolean isAlive() {
    try {
      if (!transport.send(Call.get("/_matrix/client/v3/account/whoami")).has("user_id")) {
        throw SynapseException.unexpectedReply();
      }
      return true;
    } catch (SynapseException e) {
      if (e.has("M_USER_LOCKED") || e.has("M_UNKNOWN_TOKEN")) {
        return e.has("M_USER_LOCKED");
      }
      throw e;
    }
  }

  /** Whether this client's token works, and is that of this device. */
  public boolean belongsTo(UserId id, String deviceId) {
    try {
      JsonNode self = transport.send(Call.get("/_matrix/client/v3/account/whoami"));
      return AccountJson.text(self, "user_id").equals(id.toString())
          && AccountJson.text(self, "device_id").equals(deviceId);
    } catch (SynapseException e) {
      if (e.failure() instanceof SynapseFailure.Unauthorized) {
        return false;
      }
      throw e;
    }
  }

  /** Whether an admin minted this client's token: only such a token has no device. */
  public boolean isMinted() {
    return !transport.send(Call.get("/_matrix/client/v3/account/whoami")).hasNonNull("device_id");
  }

  /** Ends this client's token, and deletes its device if it has one. A dead token is no error. */
  public void logout(UserId whose) {
    try {
      transport.send(
          Call.write("POST", "/_matrix/client/v3/logout").changing(whose, Field.ACCESS_TOKEN));
    } catch (SynapseException e) {
      if (!e.has("M_UNKNOWN_TOKEN")) {
        throw e;
      }
    }
  }

  /** Ends every token and device of the account. A token that an admin minted for it stays. */
  public void logoutEverywhere(UserId whose, Field why) {
    transport.send(
        Call.write("POST", "/_matrix/client/v3/logout/all")
            .in(Workload.LOGOUTS)
            .lengthy()
            .changing(whose, why));
  }

  private static Session session(JsonNode reply) {
    UserId id =
        UserId.parse(AccountJson.text(reply, "user_id"))
            .orElseThrow(SynapseException::unexpectedReply);
    return new Session(
        id,
        token(reply),
        AccountJson.text(reply, "device_id"),
        Optional.of(reply.path("expires_in_ms").asLong())
            .filter(millis -> millis > 0)
            .map(Duration::ofMillis));
  }

  private static Sensitive token(JsonNode reply) {
    String token = AccountJson.text(reply, "access_token");
    if (!Sensitive.isToken(token)) {
      throw SynapseException.unexpectedReply();
    }
    return new Sensitive(token);
  }
}
